package android.os;

public class DeadObjectException extends RemoteException {
    private static final long serialVersionUID = 1;
}
