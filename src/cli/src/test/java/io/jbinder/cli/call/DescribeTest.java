package io.jbinder.cli.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Command;

/** describe on a host with no binder device. */
class DescribeTest {
    private static String describe(String name, boolean succeeds) {
        Path examples = Path.of("src/examples/src/main/aidl");
        Path aidl = Files.exists(examples) ? examples : Path.of("../..").resolve(examples);
        String[] words = {"describe", name, "--device", "/nonexistent/binder", "--aidl", aidl.toString()};
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        assertThat(Main.run(words, InputStream.nullInputStream(), out, out) == 0)
                .as(out.toString(UTF_8))
                .isEqualTo(succeeds);
        return out.toString(UTF_8);
    }

    @Test
    void anInterfaceNeedsNoDeviceButAServiceDoes() {
        assertThat(describe("io.jbinder.examples.IRegister", true).lines())
                .containsExactly("io.jbinder.examples.IRegister", "    1  int get()", "    2  void set(int value)");
        assertThat(describe("register", false)).contains("/nonexistent/binder");
        assertThat(describe("io.jbinder.examples.IAbsent", false))
                .contains("Nor is an interface io.jbinder.examples.IAbsent");
    }

    @Test
    void theFirstExampleOfCallUsesTheCodeOfTheMethodThatTakesAnInt() {
        String example = CallCommand.class.getAnnotation(Command.class).footer()[0];
        String code = example.replaceFirst(" *jbinder call register (\\d+) i32 42", "$1");
        assertThat(describe("io.jbinder.examples.IRegister", true)).contains(" " + code + "  void set(int value)");
    }
}
