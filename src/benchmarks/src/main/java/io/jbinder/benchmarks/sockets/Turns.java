package io.jbinder.benchmarks.sockets;

import io.jbinder.benchmarks.sockets.Pair.Figures;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Runs all sides in turns, so that whatever else the machine does meets them alike. */
final class Turns {
    static final int ROUNDS = 11;

    private static final int ROUND_MILLIS = 120;
    /** Long enough that the first call of each client is well under one in a hundred. */
    private static final int CROWD_MILLIS = 600;

    private final List<Series> all = new ArrayList<>();

    /** The rounds of one side under one load. */
    record Series(Pair pair, Load load, List<Figures> rounds) {
        double micros() {
            return median(Figures::perCall) / 1000;
        }

        double p99Micros() {
            return median(Figures::p99) / 1000;
        }

        private double median(ToDoubleFunction<Figures> figure) {
            return rounds.stream().mapToDouble(figure).sorted().toArray()[rounds.size() / 2];
        }
    }

    Series add(Pair pair, Load load) {
        Series series = new Series(pair, load, new ArrayList<>());
        all.add(series);
        return series;
    }

    void measure() throws IOException, InterruptedException {
        for (Pair pair : all.stream().map(Series::pair).distinct().toList()) {
            pair.warmUp(all.stream()
                    .filter(series -> series.pair == pair)
                    .map(Series::load)
                    .toList());
        }
        for (int round = 0; round < ROUNDS; round++) {
            for (Series series : round % 2 == 0 ? all : all.reversed()) {
                series.rounds.add(
                        series.pair.round(series.load, series.load.sessions() > 1 ? CROWD_MILLIS : ROUND_MILLIS));
            }
        }
    }
}
