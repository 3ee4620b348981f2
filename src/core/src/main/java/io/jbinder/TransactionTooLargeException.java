package io.jbinder;

/** The request or its reply found no room in the receiver's mapping, which all calls in flight share. */
public class TransactionTooLargeException extends RemoteException {
    private static final long serialVersionUID = 1;

    public TransactionTooLargeException() {}

    public TransactionTooLargeException(String message) {
        super(message);
    }
}
