package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.PermissionController;
import io.jbinder.ProcessState;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Launcher;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A process in a pid namespace of its own, beside a controller and a service outside. */
class PidNamespaceTest extends Fixture {
    @Test
    void pidsOfTwoNamespacesAreKeptApart() {
        Child outside = lab.cpp("a14", "values");
        outside.awaitLine("ready");
        List<String> command = new ArrayList<>(List.of("--pid", "--fork", "--kill-child", "--mount-proc"));
        command.addAll(Launcher.javaCommand(Inside.class.getName()));
        command.add(String.valueOf(outside.pid()));

        String output = lab.start("unshare", command.toArray(String[]::new)).succeed();

        assertThat(output)
                .contains("with our pid: false", "with no pid: true")
                .containsPattern("UNSUPPORTED: Cannot freeze process \\d+: .* pid namespace");
        assertThat(client.serviceManager().checkService("permission").pingBinder())
                .as("the process with that number outside is not frozen")
                .isTrue();
    }

    static final class Inside {
        public static void main(String[] args) throws Exception {
            ProcessState process = options().open();
            IBinder guarded = Calls.connect(
                    options().open(),
                    Calls.binder((code, data, reply) ->
                            reply.writeBoolean(PermissionController.checkCallingPermission(data.readString()))),
                    process);
            // The controller grants the permission that spells the pid and uid that it was given.
            String ours = "pid:" + ProcessHandle.current().pid() + " uid:0";
            System.out.println("with our pid: " + ask(guarded, ours));
            System.out.println("with no pid: " + ask(guarded, "pid:0 uid:0"));
            try {
                process.freeze(Integer.parseInt(args[0]), Duration.ofSeconds(10));
            } catch (BinderException refused) {
                System.out.println(refused.reason() + ": " + refused.getMessage());
            }
        }

        private static boolean ask(IBinder guarded, String permission) throws Exception {
            return call(guarded, 1, data -> data.writeString(permission), Parcel::readBoolean);
        }
    }
}
