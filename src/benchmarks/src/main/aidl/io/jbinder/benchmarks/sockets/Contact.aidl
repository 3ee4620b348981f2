package io.jbinder.benchmarks.sockets;

parcelable Contact {
    long id;
    String name;
    String address;
    String[] labels;
    int[] groups;
    byte[] digest;
}
