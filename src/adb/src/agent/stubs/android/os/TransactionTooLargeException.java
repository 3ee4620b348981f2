package android.os;

public class TransactionTooLargeException extends RemoteException {
    private static final long serialVersionUID = 1;
}
