package io.jbinder.servicemanager;

import io.jbinder.BadParcelableException;
import io.jbinder.Binder;
import io.jbinder.RemoteException;
import io.jbinder.hidl.HwBinder;
import io.jbinder.hidl.HwBlob;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.IHwBinder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code android.hidl.manager@1.2::IServiceManager}: turns requests into calls on the registry. */
final class HwProtocol extends HwBinder {
    private static final int DUMP_ROW = 64;
    private static final byte NOT_DECLARED = 0;
    private static final byte HWBINDER = 1;

    /** In the order of their codes, from 1. */
    private enum Operation {
        GET(0),
        ADD(0),
        GET_TRANSPORT(0),
        LIST(0),
        LIST_BY_INTERFACE(0),
        REGISTER_FOR_NOTIFICATIONS(0),
        DEBUG_DUMP(0),
        REGISTER_PASSTHROUGH_CLIENT(0),
        UNREGISTER_FOR_NOTIFICATIONS(1),
        REGISTER_CLIENT_CALLBACK(2),
        UNREGISTER_CLIENT_CALLBACK(2),
        ADD_WITH_CHAIN(2),
        LIST_MANIFEST_BY_INTERFACE(2),
        TRY_UNREGISTER(2);

        final String token;

        Operation(int minorVersion) {
            token = token(minorVersion);
        }
    }

    private static final List<Operation> OPERATIONS = List.of(Operation.values());

    private final HwRegistry registry;

    HwProtocol(HwRegistry registry) {
        super(token(2), token(1), token(0));
        this.registry = registry;
    }

    static String token(int minorVersion) {
        return "android.hidl.manager@1." + minorVersion + "::IServiceManager";
    }

    @Override
    protected void onTransact(int code, HwParcel data, HwParcel reply, int flags) {
        if (code < 1 || code > OPERATIONS.size()) return;
        Operation operation = OPERATIONS.get(code - 1);
        data.enforceInterface(operation.token);
        reply.writeStatus(HwParcel.STATUS_SUCCESS);
        Request request = new Request(data);
        try {
            if (operation == Operation.ADD) {
                reply.writeBool(request.add());
                return;
            }
            synchronized (registry) {
                request.answer(operation, reply);
            }
        } finally {
            request.received.forEach(IHwBinder::releaseProxy);
        }
    }

    private final class Request {
        private final HwParcel data;
        private final int uid = Binder.getCallingUid();
        private final int pid = Binder.getCallingPid();
        private final List<IHwBinder> received = new ArrayList<>();

        Request(HwParcel data) {
            this.data = data;
        }

        void answer(Operation operation, HwParcel reply) {
            switch (operation) {
                case GET -> reply.writeStrongBinder(registry.get(uid, readName()));
                case GET_TRANSPORT -> {
                    HwName name = readName();
                    boolean declared =
                            registry.declaredInstances(uid, name.fq()).contains(name.instance());
                    reply.writeInt8(declared ? HWBINDER : NOT_DECLARED);
                }
                case LIST ->
                    reply.writeStringVector(registry.list(uid)
                            .map(entry -> entry.getKey().toString())
                            .toList());
                case LIST_BY_INTERFACE -> reply.writeStringVector(registry.instances(uid, data.readString()));
                case LIST_MANIFEST_BY_INTERFACE ->
                    reply.writeStringVector(registry.declaredInstances(uid, data.readString()));
                case DEBUG_DUMP -> dump(registry.list(uid).toList(), reply);
                case REGISTER_PASSTHROUGH_CLIENT -> readName();
                default -> reply.writeBool(change(operation));
            }
        }

        private boolean change(Operation operation) {
            if (operation == Operation.ADD_WITH_CHAIN) {
                String instance = data.readString();
                IHwBinder binder = readBinder();
                return binder != null && registry.add(uid, pid, instance, binder, data.readStringVector());
            }
            if (operation == Operation.UNREGISTER_CLIENT_CALLBACK) {
                IHwBinder service = readBinder();
                IHwBinder callback = readBinder();
                return registry.lazy.callbacks.removeIf(each -> each.uid() == uid
                        && each.binder().equals(callback)
                        && (service == null || each.topic().binder().equals(service)));
            }
            HwName name = readName();
            IHwBinder binder = readBinder();
            if (binder == null) return false;
            if (operation == Operation.REGISTER_FOR_NOTIFICATIONS) return registry.watch(uid, pid, name, binder);
            if (operation == Operation.UNREGISTER_FOR_NOTIFICATIONS) return registry.unwatch(uid, name, binder);
            HwService service = registry.ownService(uid, pid, name, binder);
            if (service == null) return false;
            if (operation == Operation.TRY_UNREGISTER) return registry.tryUnregister(service);
            IHwBinder callback = readBinder();
            return callback != null && registry.watchClients(service, callback);
        }

        /** Asks the object for its chain outside the lock, since it may take as long as it likes. */
        boolean add() {
            String instance = data.readString();
            IHwBinder binder = readBinder();
            if (binder == null) return false;
            synchronized (registry) {
                String limit = registry.waits.refusal(uid, 1);
                if (limit != null) return registry.refuse(Action.ADD, uid, instance, limit);
                registry.waits.take(uid, 1);
            }
            List<String> chain;
            try {
                chain = binder.interfaceChain();
            } catch (RemoteException | BadParcelableException noAnswer) {
                chain = List.of();
            } finally {
                synchronized (registry) {
                    registry.waits.take(uid, -1);
                }
            }
            synchronized (registry) {
                return registry.add(uid, pid, instance, binder, chain);
            }
        }

        private HwName readName() {
            return new HwName(data.readString(), data.readString());
        }

        /** It is released at the end of the request, and then lasts only if the registry has linked to it. */
        private @Nullable IHwBinder readBinder() {
            IHwBinder binder = data.readStrongBinder();
            if (binder != null) received.add(binder);
            return binder;
        }
    }

    /** The clients and the architecture of a service are not known, which is what zeros say. */
    private static void dump(List<Map.Entry<HwName, HwService>> entries, HwParcel reply) {
        HwBlob rows = new HwBlob(entries.size() * DUMP_ROW);
        int at = 0;
        for (Map.Entry<HwName, HwService> entry : entries) {
            rows.putString(at, entry.getKey().fq());
            rows.putString(at + 16, entry.getKey().instance());
            rows.putInt32(at + 32, entry.getValue().pid());
            rows.putVector(at + 40, 0, new HwBlob(0));
            at += DUMP_ROW;
        }
        reply.writeVector(entries.size(), rows);
    }
}
