package io.jbinder.examples.waydroid;

/** Some methods of the service "waydroidplatform" inside Android. */
@Descriptor("lineageos.waydroid.IPlatform")
interface IPlatform {
    @nullable String getprop(String name, String fallback) = 0;
    void setprop(String name, String value) = 1;
    void launchApp(String packageName) = 6;
    @nullable String getAppName(String packageName) = 7;
}
