package io.jbinder.cli.command;

import java.time.Duration;

/** Times on the command line: seconds, with or without a fraction. */
public final class Seconds {
    private static final double YEAR = 365 * 86_400;

    private Seconds() {}

    public static Duration parse(String text) {
        double seconds = Double.NaN;
        try {
            // parseDouble would also take "5d", which is not five days.
            if (!text.isEmpty() && Character.isDigit(text.charAt(text.length() - 1))) {
                seconds = Double.parseDouble(text);
            }
        } catch (NumberFormatException e) {
            seconds = Double.NaN;
        }
        if (seconds >= 0.001 && seconds <= YEAR) return Duration.ofMillis(Math.round(seconds * 1000));
        throw new IllegalArgumentException(
                "'" + text + "' is not a number of seconds between 0.001 and a year, such as 5 or 0.5");
    }

    public static String format(Duration time) {
        long millis = time.toMillis();
        return (millis % 1000 == 0 ? Long.toString(millis / 1000) : Double.toString(millis / 1000.0)) + " s";
    }
}
