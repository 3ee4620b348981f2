package io.jbinder.hidl;

/** The base of each typed interface of a HIDL object. */
public interface IHwInterface {
    IHwBinder asBinder();
}
