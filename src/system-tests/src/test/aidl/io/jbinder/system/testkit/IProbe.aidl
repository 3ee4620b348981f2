package io.jbinder.system.testkit;

interface IProbe {
    /** The pid and uid of the caller. */
    int[] caller();
    /** Asks the other probe who is calling it. */
    int[] askAbout(IProbe other);
    oneway void print(String text);
    String property(String name);
    long startProgram();
}
