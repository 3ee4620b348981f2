import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jf.dexlib2.AccessFlags;
import org.jf.dexlib2.Opcodes;
import org.jf.dexlib2.iface.Field;
import org.jf.dexlib2.iface.Method;
import org.jf.dexlib2.immutable.ImmutableClassDef;
import org.jf.dexlib2.immutable.ImmutableField;
import org.jf.dexlib2.immutable.ImmutableMethod;
import org.jf.dexlib2.immutable.value.ImmutableIntEncodedValue;
import org.jf.dexlib2.writer.io.MemoryDataStore;
import org.jf.dexlib2.writer.pool.DexPool;

/** Writes a device's root. Arguments: its folder, its number of dex files, and of classes in each. */
public final class MakeRoot {
    private static final int METHODS = 30;
    private static final int CLASSES_FOR_A_STUB = 20;
    private static final int IS_INTERACTIVE = 17;

    public static void main(String[] args) throws IOException {
        Path system = Files.createDirectories(Path.of(args[0], "system/framework")).getParent();
        Files.writeString(system.resolve("build.prop"), "ro.build.version.sdk=34\n");
        int files = Integer.parseInt(args[1]);
        try (var jar = new ZipOutputStream(Files.newOutputStream(system.resolve("framework/framework.jar")))) {
            for (int file = 1; file <= files; file++) {
                DexPool pool = new DexPool(Opcodes.forApi(28));
                for (int i = Integer.parseInt(args[2]); i > 1; i--) {
                    add(pool, "Lbench/I" + file + "_" + i, i % CLASSES_FOR_A_STUB == 0);
                }
                if (file == files) add(pool, "Landroid/os/IPowerManager", true);
                MemoryDataStore dex = new MemoryDataStore();
                pool.writeTo(dex);
                jar.putNextEntry(new ZipEntry("classes" + (file == 1 ? "" : file) + ".dex"));
                jar.write(dex.getData());
            }
        }
    }

    private static void add(DexPool pool, String type, boolean hasStub) {
        List<Field> codes = new ArrayList<>();
        List<Method> methods = new ArrayList<>();
        int constant = AccessFlags.STATIC.getValue() | AccessFlags.FINAL.getValue();
        int declared = AccessFlags.PUBLIC.getValue() | AccessFlags.ABSTRACT.getValue();
        for (int code = 1; code <= METHODS; code++) {
            String name = code == IS_INTERACTIVE ? "isInteractive" : "is" + code + type.replaceAll("\\W", "");
            var value = new ImmutableIntEncodedValue(code);
            codes.add(new ImmutableField(type + "$Stub;", "TRANSACTION_" + name, "I", constant, value, null, null));
            methods.add(new ImmutableMethod(type + ";", name, null, "Z", declared, null, null, null));
        }
        pool.internClass(new ImmutableClassDef(type + ";", 1, "Ljava/lang/Object;", null, null, null, null, methods));
        if (!hasStub) return;
        pool.internClass(new ImmutableClassDef(type + "$Stub;", 1, "Ljava/lang/Object;", null, null, null, codes, null));
    }
}
