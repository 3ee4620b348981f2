package io.jbinder.system.testkit;

import io.jbinder.Binder;
import io.jbinder.RemoteException;
import java.io.IOException;
import java.io.UncheckedIOException;

class Probe extends IProbe.Stub {
    static class Noisy extends Probe {
        Noisy() {
            System.out.print("an unfinished line");
        }
    }

    static class Broken extends Probe {
        Broken() {
            throw new IllegalStateException("no database");
        }
    }

    @Override
    public int[] caller() {
        return new int[] {Binder.getCallingPid(), Binder.getCallingUid()};
    }

    @Override
    public int[] askAbout(IProbe other) throws RemoteException {
        return other.caller();
    }

    @Override
    public void print(String text) {
        System.out.println(text);
    }

    @Override
    public String property(String name) {
        return System.getProperty(name, "");
    }

    @Override
    public long startProgram() {
        try {
            return new ProcessBuilder("sleep", "600").start().pid();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
