package io.jbinder.system.android.inside;

import static java.util.stream.Collectors.joining;

import android.content.ComponentName;
import android.content.Intent;
import android.graphics.Rect;
import android.net.Uri;
import android.os.Binder;
import android.os.Bundle;
import android.os.IBinder;
import android.os.IInterface;
import android.os.Parcel;
import android.os.ParcelFileDescriptor;
import android.os.Parcelable;
import android.os.UserHandle;
import java.io.File;
import java.io.FileDescriptor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Makes the arguments for {@link Twins}, no two alike and the same in each run, and turns values into text. */
final class TwinValues implements AutoCloseable {
    enum Kind {
        FILLED,
        NULL_PARCELABLES,
        NULL_OBJECTS
    }

    private static final int OBJECT_BYTES = 24;

    private final Kind kind;
    private final List<ParcelFileDescriptor> opened = new ArrayList<>();
    private int next;
    private int depth;

    TwinValues(Kind kind) {
        this.kind = kind;
    }

    Object of(Type generic) {
        Type[] parts = generic instanceof ParameterizedType with ? with.getActualTypeArguments() : new Type[0];
        if (!((generic instanceof ParameterizedType with ? with.getRawType() : generic) instanceof Class<?> type)) {
            return null;
        }
        int n = ++next;
        if (type.isPrimitive()) return primitive(type, n);
        if (kind == Kind.NULL_OBJECTS || depth > 3) return null;
        if (type == String.class || type == CharSequence.class) return "text" + n;
        if (type == IBinder.class) return new Binder("binder" + n);
        if (type == FileDescriptor.class) return descriptor().getFileDescriptor();
        Type part = parts.length == 0 ? String.class : parts[parts.length - 1];
        if (type == List.class) return new ArrayList<>(Arrays.asList(of(part), of(part)));
        if (type == Map.class) {
            Map<Object, Object> map = new HashMap<>();
            map.put("key" + n, of(part));
            return map;
        }
        if (type.isArray()) {
            Object array = Array.newInstance(type.componentType(), 2);
            change(array);
            return array;
        }
        depth++;
        try {
            if (IInterface.class.isAssignableFrom(type)) {
                return Class.forName(type.getName() + "$Stub", true, type.getClassLoader())
                        .getMethod("asInterface", IBinder.class)
                        .invoke(null, new Binder("interface" + n));
            }
            return kind == Kind.FILLED ? parcelable(type, n) : null;
        } catch (ReflectiveOperationException | RuntimeException | LinkageError cannotBeMade) {
            return null;
        } finally {
            depth--;
        }
    }

    /** Changes an argument in place, as a service does with an out parameter. */
    void change(Object value) {
        if (value instanceof Bundle bundle) {
            bundle.putInt("changed", ++next);
        } else if (value instanceof Rect rect) {
            rect.offset(++next, 0);
        } else if (value != null && value.getClass().isArray()) {
            for (int i = 0; i < Array.getLength(value); i++) {
                Array.set(value, i, of(value.getClass().componentType()));
            }
        } else if (value instanceof List<?> list && !list.isEmpty()) {
            list.removeFirst();
        }
    }

    private static Object primitive(Class<?> type, int n) {
        return switch (type.getName()) {
            case "boolean" -> n % 2 == 1;
            case "byte" -> (byte) -n;
            case "char" -> (char) (0xff00 + n);
            case "int" -> n;
            case "long" -> (1L << 40) + n;
            case "float" -> n + 0.5f;
            case "double" -> n + 0.25;
            default -> null;
        };
    }

    private Object parcelable(Class<?> type, int n) throws ReflectiveOperationException {
        if (type == ParcelFileDescriptor.class) return descriptor();
        if (type == Intent.class) return new Intent("action" + n).putExtra("extra", n);
        if (type == Uri.class) return Uri.parse("content://notes/" + n);
        if (type == ComponentName.class) return new ComponentName("a.b", "C" + n);
        if (type == UserHandle.class) return UserHandle.of(n);
        if (type == Rect.class) return new Rect(n, 2, 3, 4);
        if (isStructured(type)) {
            Object value = type.getConstructor().newInstance();
            for (Field field : fields(type)) {
                if (!Modifier.isFinal(field.getModifiers())) field.set(value, of(field.getGenericType()));
            }
            return value;
        }
        // Any other is made of zeros, if its own code lets it be read and written so.
        Parcel zeros = Parcel.obtain();
        try {
            zeros.unmarshall(new byte[4096], 0, 4096);
            zeros.setDataPosition(0);
            Object value = ((Parcelable.Creator<?>) type.getField("CREATOR").get(null)).createFromParcel(zeros);
            change(value);
            return show(value).equals(show(value)) ? value : null;
        } finally {
            zeros.recycle();
        }
    }

    private ParcelFileDescriptor descriptor() {
        try {
            opened.add(ParcelFileDescriptor.open(new File("/dev/null"), ParcelFileDescriptor.MODE_READ_ONLY));
            return opened.getLast();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Only generated classes make this method final. */
    private static boolean isStructured(Class<?> type) {
        return Arrays.stream(type.getMethods())
                .anyMatch(
                        method -> method.getName().equals("readFromParcel") && Modifier.isFinal(method.getModifiers()));
    }

    private static List<Field> fields(Class<?> type) {
        return Arrays.stream(type.getFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .sorted(Comparator.comparing(Field::getName))
                .toList();
    }

    /** The text does not tell whose class the value has. */
    static String show(Object value) {
        if (value instanceof Binder binder) return binder.getInterfaceDescriptor();
        if (value instanceof IInterface service) return "interface " + show(service.asBinder());
        if (value instanceof FileDescriptor || value instanceof ParcelFileDescriptor) return "descriptor";
        if (value instanceof List<?> list) return "list" + show(list.toArray());
        if (value instanceof Map<?, ?> map)
            return map.keySet() + show(map.values().toArray());
        if (value != null && value.getClass().isArray()) {
            return IntStream.range(0, Array.getLength(value))
                    .mapToObj(i -> show(Array.get(value, i)))
                    .collect(joining(", ", "[", "]"));
        }
        if (!(value instanceof Parcelable parcelable)) return String.valueOf(value);
        StringJoiner text = new StringJoiner(", ", "{", "}");
        Parcel parcel = Parcel.obtain();
        try {
            if (!isStructured(value.getClass())) {
                parcelable.writeToParcel(parcel, 0);
                return bytes(parcel);
            }
            for (Field field : fields(value.getClass())) text.add(field.getName() + "=" + show(field.get(value)));
            return text.toString();
        } catch (IllegalAccessException e) {
            throw new AssertionError(e);
        } finally {
            parcel.recycle();
        }
    }

    /** The words of a parcel, with binders and descriptors by name. */
    static String bytes(Parcel parcel) {
        StringJoiner words = new StringJoiner(" ", "<", ">");
        int before = parcel.dataPosition();
        for (int at = 0; at < parcel.dataSize(); ) {
            parcel.setDataPosition(at);
            int word = parcel.readInt();
            if (parcel.dataPosition() > at) {
                words.add(Integer.toHexString(word));
                at += Integer.BYTES;
            } else {
                // Plain reads stop at an object.
                words.add(parcel.hasFileDescriptors(at, OBJECT_BYTES) ? "descriptor" : show(parcel.readStrongBinder()));
                at += OBJECT_BYTES;
            }
        }
        parcel.setDataPosition(before);
        return words.toString();
    }

    @Override
    public void close() {
        for (ParcelFileDescriptor descriptor : opened) {
            try {
                descriptor.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
