package io.jbinder.system.manager;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/**
 * A manager with Android 14's codes that answers lookups otherwise. "beta" does it in 15 QPR1's union, as the build
 * AP41.240726.009 does, and has "distant" behind the service "accessor". "garbled" does it in no known shape, and
 * "withholding" finds nothing.
 */
final class OddLookups extends Binder {
    static final List<String> KINDS = List.of("beta", "garbled", "withholding");

    private final String kind;
    private final Map<String, IBinder> services = new ConcurrentSkipListMap<>();

    OddLookups(String kind) {
        super("android.os.IServiceManager");
        this.kind = kind;
    }

    @Override
    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
        if (code > Row.A14.methods().size()) return false;
        data.enforceInterface(getInterfaceDescriptor());
        String method = Row.A14.methods().get(code - 1);
        if (data.dataAvail() == 0 && !method.equals("getServiceDebugInfo")) throw new NullPointerException();
        reply.writeNoException();
        switch (method) {
            case "getService", "checkService" -> lookUp(data.readString(), reply);
            case "addService" -> services.put(data.readString(), data.readStrongBinder());
            case "listServices" -> reply.writeStringArray(services.keySet().toArray(String[]::new));
            default -> reply.writeInt(0);
        }
        return true;
    }

    private void lookUp(String name, Parcel reply) {
        if (kind.equals("withholding")) {
            reply.writeStrongBinder(null);
            return;
        }
        boolean distant = name.equals("distant");
        reply.writeInt(1);
        reply.writeInt(kind.equals("garbled") ? 7 : distant ? 1 : 0);
        reply.writeStrongBinder(services.get(distant ? "accessor" : name));
    }
}
