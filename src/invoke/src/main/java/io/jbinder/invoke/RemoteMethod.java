package io.jbinder.invoke;

/**
 * A method of an interface.
 *
 * @param code the transaction code that is sent for it, which is the device's own if there is a root
 * @param signature its declaration in AIDL
 */
public record RemoteMethod(String name, int code, String signature, boolean oneway) {}
