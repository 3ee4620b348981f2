package io.jbinder.hidl;

/** A typed face of a HIDL object. */
public interface IHwInterface {
    IHwBinder asBinder();
}
