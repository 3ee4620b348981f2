package io.jbinder.adb.protocol;

/** The relay itself could not carry a call or its reply. */
public final class CallFailure extends Exception {
    private static final long serialVersionUID = 1;

    public final int status;

    public CallFailure(int status, String message) {
        super(message);
        this.status = status;
    }

    Frame asReply() {
        return Frame.ofText(Frame.REPLY, status, String.valueOf(getMessage()));
    }
}
