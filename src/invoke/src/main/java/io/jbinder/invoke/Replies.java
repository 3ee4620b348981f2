package io.jbinder.invoke;

import static io.jbinder.invoke.InvokeException.Reason.INPUT;

import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BadArgument;
import io.jbinder.invoke.internal.json.BinderSource;
import io.jbinder.invoke.internal.json.JsonText;
import io.jbinder.invoke.internal.parcel.ReplyEncoder;
import io.jbinder.invoke.internal.source.Catalog;
import io.jbinder.invoke.internal.source.Description;
import io.jbinder.invoke.internal.source.Signature;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Supplier;

/** A mock's replies, each of which has been written once to see that it fits. */
final class Replies {
    /** By the interface's descriptor, a dot and the method's name. */
    private final Map<String, Queue<Argument>> turns = new HashMap<>();

    Replies() {}

    Replies(String file, String json, Catalog catalog, Description served) {
        JsonText text = new JsonText(json);
        try {
            text.parse("").fields().forEach((key, replies) -> add(key, replies, catalog, served));
        } catch (BadArgument e) {
            String path = e.path.isEmpty() ? "" : e.path + ": ";
            throw new InvokeException(INPUT, file + ":" + text.placeOf(e) + ": " + path + e.problem, "", e);
        }
    }

    /** Missing if the method has none. */
    synchronized Argument next(String descriptor, String method) {
        Queue<Argument> left = turns.get(descriptor + "." + method);
        if (left == null) return Argument.missingAt(method);
        return left.size() > 1 ? left.remove() : left.element();
    }

    /** A method of a binder that the mock hands out has its interface's name in front. */
    private void add(String key, Argument given, Catalog catalog, Description served) {
        int dot = key.lastIndexOf('.');
        Description type = dot < 0 ? served : at(given, () -> catalog.require(key.substring(0, dot)));
        Signature method = at(given, () -> type.require(key.substring(dot + 1)));
        if (method.isMetadata()) throw given.error("set it with --interface-version or --interface-hash");
        if (method.declared().oneway()) throw given.error("the method is one-way, so it has no reply");
        List<Argument> replies = given.json().isArray() ? given.items() : List.of(given);
        if (replies.isEmpty()) throw given.expected("at least one reply");
        BinderSource standIns = new BinderSource(_ -> new Binder(), _ -> new Binder(), true);
        for (Argument reply : replies) {
            try (Parcel scratch = Parcel.obtain()) {
                new ReplyEncoder(catalog, scratch, standIns).write(method.declared(), reply, null);
            } catch (InvokeException e) {
                throw reply.error(String.valueOf(e.getMessage()));
            }
        }
        if (turns.put(type.descriptor() + "." + method.name(), new ArrayDeque<>(replies)) != null) {
            throw given.error("the method has replies already");
        }
    }

    private static <T> T at(Argument place, Supplier<T> step) {
        try {
            return step.get();
        } catch (InvokeException e) {
            throw place.error(String.valueOf(e.getMessage()));
        }
    }
}
