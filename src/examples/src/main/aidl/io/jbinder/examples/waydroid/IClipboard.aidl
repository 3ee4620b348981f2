package io.jbinder.examples.waydroid;

/** The host's clipboard, which Android looks for as "waydroidclipboard". */
@Descriptor("lineageos.waydroid.IClipboard")
interface IClipboard {
    void sendClipboardData(@nullable String text);
    String getClipboardData();
}
