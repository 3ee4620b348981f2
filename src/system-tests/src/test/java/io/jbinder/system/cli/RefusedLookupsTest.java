package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import io.jbinder.system.support.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class RefusedLookupsTest {
    @RegisterExtension
    final Lab lab = new Lab();

    private Run run(String command, String name) {
        return Run.on(lab.device(), command, "--android", "14", name);
    }

    @Test
    void underSelinuxOnlyAListedNameIsARefusal() {
        lab.java(SelinuxManager.class).awaitLine("ready");
        run("check", "nosuch").exits(1);
        assertThat(run("ping", "nosuch").fails(1)).contains("No service 'nosuch'");
        assertThat(run("check", "guarded").fails(5)).contains("SELinux denied");
    }

    @Test
    void aRuleOfOurManagerIsShownEvenIfItHidesTheName(@TempDir Path folder) throws IOException {
        Path policy = Files.writeString(folder.resolve("policy"), "version 1\nallow find,list user:* open\n");
        lab.java(ServiceManagerDaemon.class, "--android", "14", "--policy", policy.toString())
                .awaitLine("ready");
        assertThat(run("check", "hidden").fails(5)).contains("may not find");
    }

    /** Answers as Android 14's does to a caller who may list, but find neither "guarded" nor a name without a label. */
    static final class SelinuxManager extends Binder {
        private static final int LIST_SERVICES = 4;
        private static final int IS_DECLARED = 7;

        public static void main(String[] args) {
            ProcessState.self().becomeContextManager(new SelinuxManager());
            System.out.println("ready");
            ProcessState.self().joinThreadPool();
        }

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
            if (code == IS_DECLARED) throw new SecurityException("SELinux denied for service.");
            reply.writeNoException();
            if (code == LIST_SERVICES) reply.writeStringArray(new String[] {"guarded"});
            else reply.writeStrongBinder(null);
            return true;
        }
    }
}
