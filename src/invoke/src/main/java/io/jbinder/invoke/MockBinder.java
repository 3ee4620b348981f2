package io.jbinder.invoke;

import io.jbinder.BadParcelableException;
import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BinderSource;
import io.jbinder.invoke.internal.parcel.Origin;
import io.jbinder.invoke.internal.parcel.ReplyEncoder;
import io.jbinder.invoke.internal.parcel.ValueDecoder;
import io.jbinder.invoke.internal.source.Catalog;
import io.jbinder.invoke.internal.source.Description;
import io.jbinder.invoke.internal.source.Signature;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Serves an interface from its description. */
final class MockBinder extends Binder {
    /** What a mock shares with the binders that it hands out. Version 0 and no hash stand for the files' own. */
    record Script(
            Catalog catalog,
            Consumer<ReceivedCall> listener,
            Replies replies,
            int version,
            @Nullable String hash) {
        Binder fake(@Nullable String typeName) {
            return new MockBinder(this, typeName == null ? null : catalog.find(catalog.descriptorOf(typeName)));
        }
    }

    private final Script script;
    private final @Nullable Description type;

    /** Without a type, as for a parameter that is a bare IBinder, each request says which interface it is for. */
    MockBinder(Script script, @Nullable Description type) {
        super(type == null ? null : type.descriptor());
        this.script = script;
        this.type = type;
        if (type != null && type.vintf()) markVintfStability();
    }

    @Override
    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
        if (code < FIRST_CALL_TRANSACTION || code > LAST_CALL_TRANSACTION) return false;
        if (type != null) data.enforceInterface(type.descriptor());
        String descriptor = type != null ? type.descriptor() : RawParcel.readToken(data);
        Signature method = descriptor == null ? null : script.catalog.method(descriptor, code);
        boolean oneway = (flags & FLAG_ONEWAY) != 0;
        if (descriptor == null || method == null || method.obstacle() != null) {
            String name = method == null ? null : method.name();
            script.listener.accept(new ReceivedCall(descriptor, name, code, Map.of(), oneway));
            return false;
        }
        ValueDecoder request = new ValueDecoder(script.catalog, data, Origin.REQUEST, 0);
        Decoded arguments = request.finish(request.readArguments(method.declared()));
        // The turn is taken first, so that whoever has seen this call's line gets the next reply.
        Argument answer =
                method.isMetadata() ? metadata(descriptor, code) : script.replies.next(descriptor, method.name());
        script.listener.accept(new ReceivedCall(descriptor, method.name(), code, arguments.fields(), oneway));
        if (request.isMalformed()) throw new BadParcelableException(arguments.problem());
        if (!oneway) {
            BinderSource binders = new BinderSource(script.catalog::findService, script::fake, true);
            new ReplyEncoder(script.catalog, reply, binders).write(method.declared(), answer, request);
        }
        return true;
    }

    private Argument metadata(String descriptor, int code) {
        Object answer;
        if (code == Signature.VERSION_CODE) {
            answer = script.version > 0 ? script.version : script.catalog.versionOf(descriptor);
        } else {
            answer = script.hash != null ? script.hash : script.catalog.hashOf(descriptor);
        }
        return Argument.missingAt(descriptor).holding("result", answer);
    }
}
