package io.jbinder.benchmarks;

import static java.util.Objects.requireNonNull;

import io.jbinder.Parcel;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Each operation fills a new parcel and reads it back, as parcel.cpp does. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
public class ParcelBenchmark {
    private final int[] array = new int[1024];
    private final int[] read = new int[array.length];
    private final Entry entry = new Entry();

    public ParcelBenchmark() {
        entry.name = "thirty-two characters of a name.";
    }

    public static void main(String[] args) throws RunnerException {
        run(ParcelBenchmark.class);
    }

    static void run(Class<?> benchmarks) throws RunnerException {
        OptionsBuilder options = new OptionsBuilder();
        options.include(benchmarks.getName()).verbosity(VerboseMode.SILENT).shouldFailOnError(true);
        for (RunResult result : new Runner(options.build()).run()) {
            String pairs = result.getParams().getParam("pairs");
            Measure.print(
                    result.getPrimaryResult().getLabel() + (pairs == null ? "" : ":" + pairs),
                    result.getPrimaryResult().getStatistics().getPercentile(50));
        }
    }

    @Benchmark
    public long ints() {
        try (Parcel parcel = Parcel.obtain()) {
            for (int i = 0; i < 256; i++) parcel.writeInt(i);
            parcel.setDataPosition(0);
            long sum = 0;
            for (int i = 0; i < 256; i++) sum += parcel.readInt();
            return sum;
        }
    }

    @Benchmark
    public void strings(Blackhole sink) {
        try (Parcel parcel = Parcel.obtain()) {
            for (int i = 0; i < 16; i++) parcel.writeString(entry.name);
            parcel.setDataPosition(0);
            for (int i = 0; i < 16; i++) sink.consume(requireNonNull(parcel.readString()));
        }
    }

    @Benchmark
    public void arrays(Blackhole sink) {
        try (Parcel parcel = Parcel.obtain()) {
            for (int i = 0; i < 4; i++) parcel.writeIntArray(array);
            parcel.setDataPosition(0);
            for (int i = 0; i < 4; i++) sink.consume(requireNonNull(parcel.createIntArray()));
        }
    }

    @Benchmark
    public int[] reused() {
        try (Parcel parcel = Parcel.obtain()) {
            for (int i = 0; i < 4; i++) parcel.writeIntArray(array);
            parcel.setDataPosition(0);
            for (int i = 0; i < 4; i++) parcel.readIntArray(read);
            return read;
        }
    }

    @Benchmark
    public void parcelables(Blackhole sink) {
        try (Parcel parcel = Parcel.obtain()) {
            for (int i = 0; i < 16; i++) parcel.writeTypedObject(entry, 0);
            parcel.setDataPosition(0);
            for (int i = 0; i < 16; i++) sink.consume(requireNonNull(parcel.readTypedObject(Entry.CREATOR)));
        }
    }
}
