package io.jbinder.servicemanager;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The name of a HIDL service, written {@code android.hardware.light@2.0::ILight/default}. */
record HwName(String fq, String instance) {
    static final String RULE = "PACKAGE@MAJOR.MINOR::INTERFACE/INSTANCE";

    private static final Pattern FQ = Pattern.compile("([\\w.]+@\\d{1,9})\\.(\\d{1,9})::(\\w+)");

    static HwName parse(String text) {
        int slash = text.indexOf('/');
        return slash < 0 ? new HwName(text, "") : new HwName(text.substring(0, slash), text.substring(slash + 1));
    }

    static boolean isInterface(String fq) {
        return Names.hasValidLength(fq) && FQ.matcher(fq).matches();
    }

    boolean isValid() {
        return isInterface(fq) && Names.isValid(instance);
    }

    /** Whether this has that interface: as in a manifest, a minor version brings the earlier ones with it. */
    boolean offers(String wanted) {
        Matcher own = FQ.matcher(fq);
        Matcher other = FQ.matcher(wanted);
        return Names.hasValidLength(wanted)
                && own.matches()
                && other.matches()
                && own.group(1).equals(other.group(1))
                && own.group(3).equals(other.group(3))
                && Integer.parseInt(own.group(2)) >= Integer.parseInt(other.group(2));
    }

    @Override
    public String toString() {
        return fq + "/" + instance;
    }
}
