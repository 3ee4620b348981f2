package io.jbinder;

/** The process that owned the object has died, or this side has closed its {@link ProcessState}. */
public class DeadObjectException extends RemoteException {
    private static final long serialVersionUID = 1;

    public DeadObjectException() {}

    public DeadObjectException(String message) {
        super(message);
    }
}
