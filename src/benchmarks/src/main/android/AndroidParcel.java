import android.os.Parcel;
import java.util.Arrays;
import java.util.function.LongSupplier;

/** Fills a parcel and reads it back, with Android's class on the agent and with ours in turns. Prints nanoseconds. */
public final class AndroidParcel {
    private static final String TEXT = "thirty-two characters of a name.";
    private static final byte[] BYTES = new byte[256];
    private static final int ROUNDS = 21;
    private static final int RUNS = 20_000;

    static long sink;

    public static void main(String[] args) {
        compare("ints", AndroidParcel::theirInts, AndroidParcel::ourInts);
        compare("request", AndroidParcel::theirRequest, AndroidParcel::ourRequest);
    }

    private static void compare(String kind, LongSupplier theirs, LongSupplier ours) {
        double[][] times = new double[2][ROUNDS];
        for (int round = -2 * ROUNDS; round < ROUNDS; round++) {
            times[0][Math.max(0, round)] = time(theirs);
            times[1][Math.max(0, round)] = time(ours);
        }
        for (double[] side : times) Arrays.sort(side);
        System.out.println("theirs:" + kind + " " + times[0][ROUNDS / 2]);
        System.out.println("ours:" + kind + " " + times[1][ROUNDS / 2]);
    }

    private static double time(LongSupplier work) {
        long start = System.nanoTime();
        for (int i = 0; i < RUNS; i++) sink += work.getAsLong();
        return (System.nanoTime() - start) / (double) RUNS;
    }

    private static long theirInts() {
        Parcel parcel = Parcel.obtain();
        for (int i = 0; i < 256; i++) parcel.writeInt(i);
        parcel.setDataPosition(0);
        long sum = 0;
        for (int i = 0; i < 256; i++) sum += parcel.readInt();
        parcel.recycle();
        return sum;
    }

    private static long ourInts() {
        try (var parcel = io.jbinder.Parcel.obtain()) {
            for (int i = 0; i < 256; i++) parcel.writeInt(i);
            parcel.setDataPosition(0);
            long sum = 0;
            for (int i = 0; i < 256; i++) sum += parcel.readInt();
            return sum;
        }
    }

    private static long theirRequest() {
        Parcel parcel = Parcel.obtain();
        parcel.writeInterfaceToken("bench.IService");
        for (int i = 0; i < 4; i++) {
            parcel.writeInt(i);
            parcel.writeLong(i);
            parcel.writeString(TEXT);
        }
        parcel.writeByteArray(BYTES);
        parcel.setDataPosition(0);
        parcel.enforceInterface("bench.IService");
        long sum = 0;
        for (int i = 0; i < 4; i++) sum += parcel.readInt() + parcel.readLong() + parcel.readString().length();
        sum += parcel.createByteArray().length;
        parcel.recycle();
        return sum;
    }

    private static long ourRequest() {
        try (var parcel = io.jbinder.Parcel.obtain()) {
            parcel.writeInterfaceToken("bench.IService");
            for (int i = 0; i < 4; i++) {
                parcel.writeInt(i);
                parcel.writeLong(i);
                parcel.writeString(TEXT);
            }
            parcel.writeByteArray(BYTES);
            parcel.setDataPosition(0);
            parcel.enforceInterface("bench.IService");
            long sum = 0;
            for (int i = 0; i < 4; i++) sum += parcel.readInt() + parcel.readLong() + parcel.readString().length();
            return sum + parcel.createByteArray().length;
        }
    }
}
