package io.jbinder;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads tagged values, and the lists, maps and bundles that are made of them. */
@SuppressWarnings("NonApiType") // Parcel returns these classes, as on Android.
final class ValueReader {
    /** Keys of mixed types with one hash code would make filling a map quadratic. */
    static final int MAX_EQUAL_HASHES = 256;

    private final Parcel in;
    private final Creators creators;
    /** What was read so far and owns descriptors; closed if the value that it belongs to is given up. */
    private final List<Runnable> releases = new ArrayList<>();
    /** The end of the innermost value that states its length. */
    private int limit;

    private ValueReader(Parcel in, Creators creators) {
        this.in = in;
        this.creators = creators;
        this.limit = in.dataSize();
    }

    /** Runs one read, and leaves no descriptor open if it fails. */
    static <T extends @Nullable Object> T run(Parcel in, Creators creators, Function<ValueReader, T> read) {
        ValueReader reader = new ValueReader(in, creators);
        try {
            return read.apply(reader);
        } catch (RuntimeException e) {
            reader.releaseFrom(0);
            throw e instanceof Undelimited ? new BadParcelableException(String.valueOf(e.getMessage())) : e;
        }
    }

    @Nullable
    Object value() {
        int start = in.dataPosition();
        ValueType type = ValueType.ofTag(in.readInt());
        if (!type.isSized() || !in.layout().sizedValues()) return payload(type, start);
        int end = endOf(in, in.readInt(), "A value");
        int mark = releases.size();
        try {
            return within(end, "A value", () -> payload(type, start));
        } catch (Undelimited unknown) {
            return opaque(type, type == ValueType.PARCELABLE ? unknown.className : null, start, mark);
        }
    }

    @Nullable
    ArrayList<@Nullable Object> list() {
        return items(this::value);
    }

    @Nullable
    HashMap<@Nullable Object, @Nullable Object> map() {
        int count = count(2);
        if (count < 0) return null;
        HashMap<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
        Map<Integer, Integer> hashes = new HashMap<>();
        repeat(count, () -> {
            Object key = value();
            // Comparing nested containers can take exponential time.
            if (key instanceof Map || key instanceof List || key instanceof BaseBundle) {
                throw new BadParcelableException("A map's key cannot be a list, a map or a bundle");
            }
            if (key != null && hashes.merge(key.hashCode(), 1, Integer::sum) > MAX_EQUAL_HASHES) {
                throw new BadParcelableException("More than " + MAX_EQUAL_HASHES + " keys of a map have one hash code");
            }
            map.put(key, value());
        });
        return map;
    }

    /** Fills {@code bundle} from a length and what follows; null if that stands for no bundle. */
    <B extends BaseBundle> @Nullable B bundle(B bundle) {
        int start = in.dataPosition();
        int length = in.readInt();
        if (length == -1) return null;
        if (length == 0) return bundle;
        int magic = in.readInt();
        if (magic != BaseBundle.SORTED_MAGIC && magic != BaseBundle.UNSORTED_MAGIC) {
            throw new BadParcelableException("Not a bundle: its magic number is 0x" + Integer.toHexString(magic));
        }
        int end = endOf(in, length, "A bundle");
        int mark = releases.size();
        boolean understood = true;
        try {
            within(end, "A bundle", () -> entries(bundle));
        } catch (Undelimited unknown) {
            releaseFrom(mark);
            understood = false;
            if (!(bundle instanceof Bundle)) throw new BadParcelableException("A PersistableBundle holds a parcelable");
        }
        bundle.hasIntent = in.layout().bundleIntentWord() && in.readBoolean();
        if (!understood) bundle.keepUnread(slice(start), creators);
        return bundle;
    }

    /** Like {@link #bundle}, for a bundle that was kept unread: fails where it would be kept again. */
    BaseBundle unreadBundle(BaseBundle bundle) {
        in.setDataPosition(2 * Integer.BYTES);
        return entries(bundle);
    }

    private BaseBundle entries(BaseBundle bundle) {
        repeat(count(2), () -> bundle.putReceived(in.readString(), value()));
        return bundle;
    }

    /** Where {@code length} bytes from the current position end. */
    static int endOf(Parcel in, int length, String what) {
        if (length < 0 || length > in.dataAvail() || length % Integer.BYTES != 0) {
            throw new BadParcelableException(
                    what + " states a length of " + length + " bytes, with " + in.dataAvail() + " left in the parcel");
        }
        return in.dataPosition() + length;
    }

    /**
     * Reads something that ends at {@code end}, and moves there. What it means must not depend on the bytes that
     * follow, even if it is given up halfway: it could change when sent on, and be read over and over. Like Android, we
     * let a parcelable read less than a newer writer gave it.
     */
    private @Nullable Object within(int end, String what, Supplier<@Nullable Object> read) {
        int outerLimit = limit;
        limit = end;
        try {
            Object value = read.get();
            moveToLimit(what);
            return value;
        } catch (Undelimited unknown) {
            moveToLimit(what);
            throw unknown;
        } finally {
            limit = outerLimit;
        }
    }

    private void moveToLimit(String what) {
        if (in.dataPosition() > limit) throw new BadParcelableException(what + " runs past the length it states");
        in.setDataPosition(limit);
    }

    private @Nullable Object payload(ValueType type, int start) {
        int mark = releases.size();
        return switch (type) {
            case NULL -> null;
            case STRING -> in.readString();
            case INT -> in.readInt();
            case SHORT -> (short) in.readInt();
            case BYTE -> (byte) in.readInt();
            case CHAR -> (char) in.readInt();
            case LONG -> in.readLong();
            case FLOAT -> in.readFloat();
            case DOUBLE -> in.readDouble();
            case BOOLEAN -> in.readBoolean();
            case CHAR_SEQUENCE -> TextCodec.read(in);
            case BINDER -> in.readStrongBinder();
            case MAP -> map();
            case LIST -> list();
            case BUNDLE -> bundle(new Bundle());
            case PERSISTABLE_BUNDLE -> bundle(new PersistableBundle());
            case PARCELABLE -> parcelable();
            case BOOLEAN_ARRAY -> in.createBooleanArray();
            case BYTE_ARRAY -> in.createByteArray();
            case SHORT_ARRAY -> narrow(in.createIntArray());
            case CHAR_ARRAY -> in.createCharArray();
            case INT_ARRAY -> in.createIntArray();
            case LONG_ARRAY -> in.createLongArray();
            case FLOAT_ARRAY -> in.createFloatArray();
            case DOUBLE_ARRAY -> in.createDoubleArray();
            case STRING_ARRAY -> in.createStringArray();
            case OBJECT_ARRAY -> array(this::value, new Object[0]);
            case PARCELABLE_ARRAY -> array(this::parcelable, new Parcelable[0]);
            case CHAR_SEQUENCE_ARRAY -> array(() -> TextCodec.read(in), new CharSequence[0]);
            case SERIALIZABLE -> serializable(start);
            case SIZE, SIZE_F -> {
                in.readLong();
                yield walked(type, null, start, mark);
            }
            case SPARSE_ARRAY, SPARSE_BOOLEAN_ARRAY -> {
                repeat(count(2), () -> {
                    in.readInt();
                    if (type == ValueType.SPARSE_ARRAY) value();
                    else in.readInt();
                });
                yield walked(type, null, start, mark);
            }
        };
    }

    @Nullable
    ArrayList<@Nullable Object> parcelables() {
        return items(this::parcelable);
    }

    @Nullable
    Object parcelable() {
        String name = in.readString();
        if (name == null) return null;
        Parcelable.Creator<?> creator = creators.find(name);
        if (creator == null) throw Undelimited.parcelable(name);
        if (creator == Bundle.CREATOR) return bundle(new Bundle());
        Object value = in.readNested(creator);
        if (value instanceof ParcelFileDescriptor descriptor) releases.add(descriptor::abandon);
        if (value instanceof SharedMemory memory) releases.add(memory::close);
        return value;
    }

    private @Nullable Object serializable(int start) {
        String name = in.readString();
        if (name == null) return null;
        byte[] bytes = in.createByteArray();
        Object plain = bytes == null ? null : SerialForms.decode(name, bytes);
        return plain != null ? plain : walked(ValueType.SERIALIZABLE, name, start, releases.size());
    }

    /** Keeps a value whose payload was just stepped over, with all the bytes that its length covers. */
    private OpaqueValue walked(ValueType type, @Nullable String className, int start, int mark) {
        if (type.isSized() && in.layout().sizedValues()) moveToLimit("A value");
        return opaque(type, className, start, mark);
    }

    /** Keeps the bytes since {@code start} in place of whatever was made of them since {@code mark}. */
    private OpaqueValue opaque(ValueType type, @Nullable String className, int start, int mark) {
        releaseFrom(mark);
        return new OpaqueValue(type, className, slice(start));
    }

    private ParcelSlice slice(int start) {
        ParcelSlice slice = ParcelSlice.of(in, start, in.dataPosition());
        releases.add(slice::release);
        return slice;
    }

    private Object @Nullable [] array(Supplier<@Nullable Object> item, Object[] empty) {
        List<@Nullable Object> items = items(item);
        return items == null ? null : items.toArray(empty);
    }

    private @Nullable ArrayList<@Nullable Object> items(Supplier<@Nullable Object> item) {
        int count = count(1);
        if (count < 0) return null;
        // Not sized by the count: each of 100 nested lists could claim all that is left of the parcel.
        ArrayList<@Nullable Object> items = new ArrayList<>();
        repeat(count, () -> items.add(item.get()));
        return items;
    }

    private int count(int wordsEach) {
        int count = in.readInt();
        int left = Math.max(0, limit - in.dataPosition());
        if (count < -1 || count > left / (Integer.BYTES * wordsEach)) {
            throw new BadParcelableException("A count of " + count + " values, with " + left + " bytes left for them");
        }
        return count;
    }

    private void repeat(int count, Runnable readOne) {
        in.enterNested();
        try {
            for (int i = 0; i < count; i++) readOne.run();
        } finally {
            in.leaveNested();
        }
    }

    private void releaseFrom(int mark) {
        while (releases.size() > mark) releases.removeLast().run();
    }

    private static short @Nullable [] narrow(int @Nullable [] words) {
        if (words == null) return null;
        short[] items = new short[words.length];
        for (int i = 0; i < items.length; i++) items[i] = (short) words[i];
        return items;
    }
}
