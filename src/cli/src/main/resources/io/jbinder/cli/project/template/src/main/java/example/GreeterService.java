package example;

import io.jbinder.ProcessState;

public final class GreeterService {
    public static void main(String[] args) {
        try (ProcessState process = ProcessState.self()) {
            process.serviceManager().addService("greeter", new Greeter());
            process.startThreadPool();
            System.out.println("the greeter is ready");
            process.joinThreadPool();
        }
    }
}
