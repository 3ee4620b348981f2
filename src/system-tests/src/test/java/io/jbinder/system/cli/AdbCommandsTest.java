package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.StandInPhone;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The commands with {@code --adb}. Each starts an agent of its own. */
@Tag("adb")
@Tag("slow")
class AdbCommandsTest {
    private static final String PATIENT = "--timeout=90";

    @RegisterExtension
    final Lab lab = new Lab();

    private Child service;

    private Child plugIn() {
        lab.androidManager("a14");
        service = lab.cpp("a14", "interop_service", "cpp");
        service.awaitLine("serving");
        return StandInPhone.plugIn(lab);
    }

    @AfterEach
    void nothingStaysOnThePhone() {
        StandInPhone.awaitNoAgent();
    }

    @Test
    void askingServices() {
        plugIn();
        JsonNode listed = Run.of("list", "--adb", PATIENT, "--json").json().get(0);
        assertThat(listed.toString())
                .contains(
                        "\"cpp\"", "jbinder.test.IInterop", "\"pid\":" + service.pid(), "\"pidNamespace\":\"device\"");
        Run.of("wait", "cpp", "--serial", StandInPhone.SERIAL, PATIENT).succeeds();
        assertThat(Run.of("ping", "cpp", "--adb", PATIENT).succeeds()).startsWith("cpp: alive");
        assertThat(Run.of("call", "cpp", "1", "i32", "40", "i32", "2", "--reply", "i32", "--adb", PATIENT)
                        .succeeds())
                .contains("42");
        assertThat(Run.of("dump", "--adb", PATIENT, "cpp", "$(reboot)", "a b").succeeds())
                .isEqualTo("dump of C++: [$(reboot)] [a b]");
        Run cmd = new Run(() -> {}, "typed", List.of("cmd", "--adb", PATIENT, "cpp", "one", "two")).exits(2);
        assertThat(List.of(cmd.out(), cmd.err())).containsExactly("typed", "[one][two]");
    }

    @Test
    void watchSeesADeathAndThenThePulledCable() {
        Child adbd = plugIn();
        Run watch = Run.of("watch", "cpp", "--adb");
        watch.awaitOutput("present cpp");
        service.kill();
        watch.awaitOutput("died cpp");
        adbd.kill();
        assertThat(watch.fails(4)).contains("Check the cable");
    }

    @Test
    void aServiceThatTheShellMayNotFind() {
        lab.java(RefusedLookupsTest.SelinuxManager.class).awaitLine("ready");
        StandInPhone.plugIn(lab);
        assertThat(Run.of("check", "guarded", "--adb", "--android=14", PATIENT).fails(5))
                .contains("The shell user on localhost:5555 may not find 'guarded'", "adb root");
        assertThat(Run.of("list", "--serial", "other").fails(4)).contains("no device other, only localhost:5555");
    }
}
