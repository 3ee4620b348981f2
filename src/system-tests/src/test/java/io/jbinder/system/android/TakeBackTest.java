package io.jbinder.system.android;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.jbinder.BadParcelableException;
import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.invoke.Interfaces;
import io.jbinder.invoke.InvokeException;
import io.jbinder.invoke.RemoteService;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Prints each parcelable of Android 14's interfaces, gives that as an argument, and compares the bytes. */
@Tag("oracle")
@Tag("slow")
class TakeBackTest {
    private static final String PROXY = "$Stub$Proxy.class";

    /** Its method 1 gives the sample, and its method 2 keeps its argument. */
    private static final class Keeper extends Binder {
        private final byte[] sample;
        byte[] received;

        Keeper(String descriptor, byte[] sample) {
            super(descriptor);
            this.sample = sample;
        }

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
            data.enforceInterface(getInterfaceDescriptor());
            reply.writeNoException();
            if (code == 2) {
                received = Arrays.copyOfRange(data.marshall(), data.dataPosition() + Integer.BYTES, data.dataSize());
                return true;
            }
            reply.writeInt(1);
            try (Parcel bytes = Parcel.obtain()) {
                bytes.unmarshall(sample, 0, sample.length);
                reply.appendFrom(bytes, 0, sample.length);
            }
            return true;
        }
    }

    private static Map<String, byte[]> samples() throws Exception {
        Map<String, byte[]> samples = new TreeMap<>();
        try (Loaded android = new Loaded("14");
                ZipFile jar = new ZipFile(Loaded.jar("14").toFile())) {
            List<String> interfaces = jar.stream()
                    .map(ZipEntry::getName)
                    .filter(name -> name.startsWith("android/") && name.endsWith(PROXY))
                    .map(name -> name.replace(PROXY, "").replace('/', '.'))
                    .toList();
            ((Map<?, ?>) android.run("Printable.samples", interfaces))
                    .forEach((name, bytes) -> samples.put((String) name, (byte[]) bytes));
        }
        samples.keySet().removeIf(name -> name.contains("$") || name.startsWith("android.os.Parcel"));
        return samples;
    }

    @Test
    void whatIsPrintedGivesTheSameBytesOrIsRefused(@TempDir Path folder) throws Exception {
        Map<String, byte[]> samples = samples();
        List<String> types = List.copyOf(samples.keySet());
        for (int i = 0; i < types.size(); i++) {
            String type = types.get(i);
            Path file = folder.resolve(type.replace('.', '/') + ".aidl");
            Files.createDirectories(file.getParent());
            Files.writeString(file, type.replaceFirst("(.*)\\.(.*)", "package $1; parcelable $2;"));
            Files.writeString(
                    folder.resolve("IKeeper" + i + ".aidl"),
                    "interface IKeeper%d { %s get(); void set(in %2$s value); }".formatted(i, type));
        }
        List<String> refused = new ArrayList<>();
        List<String> changed = new ArrayList<>();
        try (Interfaces interfaces =
                Interfaces.builder().aidl(folder).framework(Loaded.jar("14")).open()) {
            for (int i = 0; i < types.size(); i++) {
                Keeper keeper = new Keeper("IKeeper" + i, samples.get(types.get(i)));
                try {
                    RemoteService service = interfaces.service(keeper);
                    String printed = new ObjectMapper()
                            .writeValueAsString(
                                    service.call("get", List.of()).json().get("result"));
                    service.call("set", List.of(printed));
                    if (!Arrays.equals(keeper.received, keeper.sample)) changed.add(types.get(i) + ": " + printed);
                } catch (InvokeException | BadParcelableException e) {
                    refused.add(types.get(i) + ": " + e.getMessage());
                }
            }
        }
        System.out.printf("%d parcelables, %d refused, %d changed%n", types.size(), refused.size(), changed.size());
        assertThat(types).hasSizeGreaterThan(700);
        assertThat(changed).isEmpty();
        assertThat(refused).hasSizeLessThan(types.size() / 20);
    }
}
