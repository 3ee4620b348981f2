package io.jbinder.benchmarks.sockets;

interface IListener {
    int hear(int value);
}
