package io.jbinder.benchmarks;

union Setting {
    int number;
    String text;
}
