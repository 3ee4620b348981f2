package io.jbinder.android.internal.database;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Between numbers and text as C does it, which is how a window converts a field. The host's libc would use its locale. */
final class CNumbers {
    private static final MathContext SIX_DIGITS = new MathContext(6, RoundingMode.HALF_EVEN);
    private static final Pattern INTEGER = Pattern.compile("\\s*+([+-]?(?:0[xX]\\p{XDigit}++|0[0-7]*+|\\d++))");
    private static final Pattern REAL =
            Pattern.compile("(?i)\\s*+([+-]?)(?:(inf)|(nan)|((?:\\d++\\.?\\d*+|\\.\\d++)(?:e[+-]?\\d++)?))");

    private CNumbers() {}

    /** {@code strtoll} with base 0. */
    static long toLong(String text) {
        Matcher number = INTEGER.matcher(text);
        if (!number.lookingAt()) return 0;
        try {
            return Long.decode(number.group(1));
        } catch (NumberFormatException overflow) {
            return number.group(1).startsWith("-") ? Long.MIN_VALUE : Long.MAX_VALUE;
        }
    }

    /** {@code strtod}, for decimal numbers. */
    static double toDouble(String text) {
        Matcher number = REAL.matcher(text);
        if (!number.lookingAt()) return 0;
        if (number.group(3) != null) return Double.NaN;
        return Double.parseDouble(number.group(1) + (number.group(2) != null ? "Infinity" : number.group(4)));
    }

    /** {@code %g}. Java's own keeps trailing zeros. */
    static String toText(double value) {
        if (Double.isNaN(value)) return "nan";
        if (Math.copySign(1, value) < 0) return "-" + toText(-value);
        if (Double.isInfinite(value)) return "inf";
        BigDecimal rounded = new BigDecimal(value, SIX_DIGITS).stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        if (exponent >= -4 && exponent < SIX_DIGITS.getPrecision()) return rounded.toPlainString();
        return rounded.scaleByPowerOfTen(-exponent).toPlainString() + String.format(Locale.ROOT, "e%+03d", exponent);
    }
}
