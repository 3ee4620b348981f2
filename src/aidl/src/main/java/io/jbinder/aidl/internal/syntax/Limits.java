package io.jbinder.aidl.internal.syntax;

/** The sizes past which input is refused. Most keep the generated classes inside the limits of a class file. */
public final class Limits {
    public static final int FILE_BYTES = 8 << 20;
    public static final int ARCHIVE_BYTES = 32 << 20;
    public static final int TOKENS = 1_000_000;
    public static final int NESTING = 64;
    public static final int NAME_LENGTH = 200;
    public static final int QUALIFIED_NAME_LENGTH = 1000;
    /** The name of a class file holds the names of all enclosing types, and file systems stop at 255 bytes. */
    public static final int NESTED_NAME_LENGTH = 230;

    public static final int STRING_BYTES = 65_534;
    /** A few lines that join constants to each other could otherwise fill any heap. */
    public static final int STRING_CHARS_PER_FILE = 16_000_000;

    public static final int METHODS = 10_000;
    public static final int PARAMETERS = 120;
    public static final int FIELDS = 5_000;
    public static final int CONSTANTS = 10_000;
    public static final int NESTED_TYPES = 2_000;
    public static final int DEFAULT_VALUES = 5_000;
    public static final int DIMENSIONS = 8;
    public static final int PERMISSIONS = 100;
    /** A class file has 65,535; the rest is for what every generated class needs. */
    public static final int POOL_ENTRIES = 64_000;

    private Limits() {}
}
