package io.jbinder.benchmarks;

import java.time.Duration;
import java.util.Arrays;

/** The method that every side shares; measure.h is its twin. Under instruction counting a nanosecond is one instruction. */
final class Measure {
    static final int CALLS = 1000;

    private static final int SHORT_RUN = 4;
    private static final int ROUNDS = 5;
    private static final int SAMPLES = 2000;
    private static final int MOST_EXTRA_ROUNDS = 20;
    private static final double SETTLED = 1.02;
    private static final int PAUSE_MILLIS = 900;
    private static final int MOST_PAUSES = 120;

    private Measure() {}

    interface Work {
        void run(int calls) throws Exception;
    }

    /** A scenario is "KIND" or "KIND:NUMBER". */
    static String kindOf(String scenario) {
        return scenario.split(":", -1)[0];
    }

    static int numberOf(String scenario) {
        int colon = scenario.indexOf(':');
        return colon < 0 ? 0 : Integer.parseInt(scenario.substring(colon + 1));
    }

    /** Prints the median cost per call of five rounds: the first five in a row that the JIT has left alone. */
    static void cost(String name, int warmUpCalls, int calls, Work work) throws Exception {
        for (int done = 0; done < warmUpCalls; done += calls) round(calls, work);
        double[] recent = new double[ROUNDS];
        double[] sorted = recent;
        for (int round = 0; round < ROUNDS + MOST_EXTRA_ROUNDS; round++) {
            recent[round % ROUNDS] = round(calls, work);
            sorted = recent.clone();
            Arrays.sort(sorted);
            if (round >= ROUNDS - 1 && sorted[ROUNDS - 2] <= sorted[0] * SETTLED) break;
        }
        print(name, sorted[ROUNDS / 2]);
    }

    /** The median of the five rounds that follow a new JVM's first calls, with no pause for the JIT. */
    static void earlyCost(String name, int firstCalls, int calls, Work work) throws Exception {
        for (int done = 0; done < firstCalls; done += CALLS) work.run(CALLS);
        double[] rounds = new double[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) rounds[round] = once(calls, work);
        Arrays.sort(rounds);
        print(name, rounds[ROUNDS / 2]);
    }

    /**
     * On one CPU the compilers of both JVMs take turns with the calls, and a steady share would pass for a settled cost.
     * The pause lets them finish, and what is left of it takes no time: the counting clock skips idleness.
     */
    static void pause() throws InterruptedException {
        Thread.sleep(PAUSE_MILLIS);
    }

    private static double round(int calls, Work work) throws Exception {
        pause();
        return once(calls, work);
    }

    static double once(int calls, Work work) throws Exception {
        long start = System.nanoTime();
        work.run(calls);
        return (double) (System.nanoTime() - start) / calls;
    }

    static void latency(String name, int warmUpCalls, Work work) throws Exception {
        for (int i = 0; i < warmUpCalls; i++) once(1, work);
        for (int round = 0; round < 3; round++) {
            for (int i = 0; i < CALLS; i++) once(1, work);
            awaitIdle();
        }
        double[] each = new double[SAMPLES];
        for (int i = 0; i < SAMPLES; i++) each[i] = once(1, work);
        Arrays.sort(each);
        print(name + "-median", each[SAMPLES / 2]);
        print(name + "-p99", each[SAMPLES * 99 / 100]);
    }

    /** By the wall clock, an emulated JIT may need minutes. The peer's has as much to do, and gets the same time. */
    private static void awaitIdle() throws InterruptedException {
        for (int i = 0; i < MOST_PAUSES; i++) {
            Duration before = cpuTime();
            pause();
            if (cpuTime().minus(before).toMillis() < PAUSE_MILLIS / 10) return;
        }
    }

    private static Duration cpuTime() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    }

    /** The two scenarios that every transport has. The first of a run needs the longest warm-up. */
    static void plainCalls(String scenario, int warmUpCalls, int calls, Work work) throws Exception {
        if (kindOf(scenario).equals("latency")) latency(scenario, warmUpCalls, work);
        else loopCost(scenario, warmUpCalls, calls, work);
    }

    /** For a plain loop of calls. */
    static void loopCost(String name, int warmUpCalls, int calls, Work work) throws Exception {
        warmUp(warmUpCalls, work);
        cost(name, 0, calls, work);
    }

    /** In short runs, since the JIT is late to compile a loop that seldom starts. */
    static void warmUp(int calls, Work work) throws Exception {
        for (int done = 0; done < calls; done += SHORT_RUN) {
            if (done % CALLS == 0) pause();
            work.run(SHORT_RUN);
        }
    }

    static void print(String name, double value) {
        System.out.println(name + " " + Math.round(value * 100) / 100.0);
    }

    static void require(int result, int expected) {
        if (result != expected) throw new IllegalStateException("The service answered " + result);
    }
}
