package io.jbinder.cli.command;

/** The exit codes. Scripts depend on the numbers. */
public enum Exit {
    OK(0, "success"),
    NOT_FOUND(1, "no such service"),
    USAGE(2, "wrong command line"),
    NO_DRIVER(3, "the kernel has no binder driver, or lacks what the command needs"),
    NO_DEVICE(4, "no such binder device, or no server at the socket"),
    NO_PERMISSION(5, "permission denied, by the system or by the service manager"),
    NO_MANAGER(6, "no service manager, or one of an unknown release"),
    MANAGER_RUNNING(7, "a service manager is already running"),
    TIMED_OUT(8, "no answer in time"),
    SERVICE(9, "the service failed: an exception, an error status, a bad reply or its death"),
    INPUT(10, "a file that is missing or has errors"),
    OTHER(11, "anything else");

    public final int code;
    public final String meaning;

    Exit(int code, String meaning) {
        this.code = code;
        this.meaning = meaning;
    }
}
