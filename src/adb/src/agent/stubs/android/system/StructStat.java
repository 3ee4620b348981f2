package android.system;

public final class StructStat {
    public int st_mode;
    public long st_nlink;
}
