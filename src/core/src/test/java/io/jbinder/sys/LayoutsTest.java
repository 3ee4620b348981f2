package io.jbinder.sys;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.sys.uapi.binder_h;
import io.jbinder.sys.uapi.binder_handle_cookie;
import java.lang.foreign.GroupLayout;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemoryLayout.PathElement;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the bindings, and our own libc constants, against a C program compiled from the headers. */
class LayoutsTest {
    private static final Path ROOT = projectRoot();

    private final List<String> questions = new ArrayList<>();
    private final List<String> ours = new ArrayList<>();

    @Test
    @Tag("oracle")
    void everySizeOffsetAndConstantIsTheCompilers(@TempDir Path work) throws Exception {
        for (String line : Files.readAllLines(ROOT.resolve("native-headers/symbols.txt"))) {
            String name = line.substring(line.indexOf(' ') + 1);
            if (line.startsWith("--include-struct")) addStruct(name);
            else addConstant(name, (Number) binder_h.class.getMethod(name).invoke(null));
        }
        for (Class<?> holder : List.of(Libc.class, Errno.class, Sockets.class)) {
            for (Field field : holder.getDeclaredFields()) {
                if (field.getType() == int.class && !Modifier.isPrivate(field.getModifiers())) {
                    addConstant(field.getName(), field.getInt(null));
                }
            }
        }
        Files.write(work.resolve("bindings.inc"), questions);
        String headers = run(ROOT.resolve("ci/kernel-headers").toString()).strip();
        String program = work.resolve("layouts").toString();
        run("cc", "-I" + headers, "-I" + work, ROOT + "/native-headers/layouts.c", "-o", program);

        assertThat(ours).hasSizeGreaterThan(150).contains("binder_transaction_data.data.ptr.offsets 56");
        assertThat(run(program).lines()).containsExactlyElementsOf(ours);
    }

    /** C and jextract share the wrapper header, so a mistake in it needs the kernel's own numbers to show. */
    @Test
    void handleAndCookieArePacked() {
        assertThat(binder_handle_cookie.sizeof()).isEqualTo(12);
        assertThat(binder_h.BC_REQUEST_DEATH_NOTIFICATION()).isEqualTo(0x400c630e);
        assertThat(binder_h.BC_REQUEST_FREEZE_NOTIFICATION()).isEqualTo(0x400c6313);
    }

    private void addConstant(String name, Number value) {
        questions.add("CONSTANT(" + name + ")");
        ours.add(name + " " + value.intValue());
    }

    private void addStruct(String name) throws ReflectiveOperationException {
        Class<?> struct = Class.forName(binder_h.class.getPackageName() + "." + name);
        GroupLayout layout = (GroupLayout) struct.getMethod("layout").invoke(null);
        questions.add("SIZE(" + name + ")");
        ours.add(name + " " + layout.byteSize());
        addMembers(name, "", layout, 0);
    }

    private void addMembers(String struct, String prefix, GroupLayout group, long start) {
        for (MemoryLayout member : group.memberLayouts()) {
            if (member.name().isEmpty()) continue;
            String name = member.name().get();
            long offset = start + group.byteOffset(PathElement.groupElement(name));
            boolean anonymous = name.startsWith("$anon");
            if (!anonymous) {
                questions.add("OFFSET(" + struct + ", " + prefix + name + ")");
                ours.add(struct + "." + prefix + name + " " + offset);
            }
            if (member instanceof GroupLayout inner) {
                addMembers(struct, anonymous ? prefix : prefix + name + ".", inner, offset);
            }
        }
    }

    private static String run(String... command) throws Exception {
        Process process = new ProcessBuilder(command).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        String errors = new String(process.getErrorStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(errors).isZero();
        return output;
    }

    private static Path projectRoot() {
        Path folder = Path.of("").toAbsolutePath();
        while (!Files.exists(folder.resolve("native-headers"))) folder = folder.getParent();
        return folder;
    }
}
