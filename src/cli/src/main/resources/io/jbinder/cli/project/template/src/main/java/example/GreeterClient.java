package example;

import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import java.time.Duration;

public final class GreeterClient {
    public static void main(String[] args) throws RemoteException {
        try (ProcessState process = ProcessState.self()) {
            IBinder binder = process.serviceManager().waitForService("greeter", Duration.ofMinutes(1));
            if (binder == null) throw new IllegalStateException("Start GreeterService first");
            IGreeter greeter = IGreeter.Stub.asInterface(binder);
            System.out.println(greeter.greet(args.length > 0 ? args[0] : "world"));
        }
    }
}
