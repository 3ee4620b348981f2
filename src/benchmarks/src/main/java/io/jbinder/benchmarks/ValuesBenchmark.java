package io.jbinder.benchmarks;

import static java.util.Objects.requireNonNull;

import io.jbinder.Bundle;
import io.jbinder.Parcel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;
import org.openjdk.jmh.runner.RunnerException;

/** Each operation writes so many pairs of a key and an int in one kind of container, and reads them all back. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 5, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(value = 1, jvmArgsAppend = "-Xmx128m")
public class ValuesBenchmark {
    @Param({"10", "10000"})
    public int pairs;

    private final Map<String, Integer> map = new HashMap<>();
    private final Bundle bundle = new Bundle();
    private final List<Setting> unions = new ArrayList<>();

    public ValuesBenchmark() {}

    public static void main(String[] args) throws RunnerException {
        ParcelBenchmark.run(ValuesBenchmark.class);
    }

    @Setup
    public void fill() {
        for (int i = 0; i < pairs; i++) {
            String key = "setting." + i;
            map.put(key, i);
            bundle.putInt(key, i);
            unions.addAll(List.of(Setting.text(key), Setting.number(i)));
        }
    }

    @Benchmark
    public Map<String, Integer> byHand() {
        try (Parcel parcel = Parcel.obtain()) {
            map.forEach((key, value) -> {
                parcel.writeString(key);
                parcel.writeInt(value);
            });
            parcel.setDataPosition(0);
            Map<String, Integer> read = HashMap.newHashMap(pairs);
            for (int i = 0; i < pairs; i++) read.put(requireNonNull(parcel.readString()), parcel.readInt());
            return read;
        }
    }

    @Benchmark
    public void map(Blackhole sink) {
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeMap(map);
            parcel.setDataPosition(0);
            sink.consume(requireNonNull(parcel.readHashMap()));
        }
    }

    @Benchmark
    public long bundle() {
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeBundle(bundle);
            parcel.setDataPosition(0);
            Bundle read = requireNonNull(parcel.readBundle());
            long sum = 0;
            for (String key : read.keySet()) sum += read.getInt(key);
            return sum;
        }
    }

    @Benchmark
    public void unions(Blackhole sink) {
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeTypedList(unions);
            parcel.setDataPosition(0);
            sink.consume(requireNonNull(parcel.createTypedArrayList(Setting.CREATOR)));
        }
    }
}
