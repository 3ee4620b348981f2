package example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import io.jbinder.ProcessState;
import io.jbinder.testkit.BinderExtension;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(BinderExtension.class)
class GreeterTest {
    @Test
    void greetsThroughTheDriver(ProcessState server, ProcessState client) throws Exception {
        server.serviceManager().addService("greeter", new Greeter());
        server.startThreadPool();

        IGreeter greeter = IGreeter.Stub.asInterface(client.serviceManager().getService("greeter"));

        assertFalse(greeter instanceof Greeter);
        assertEquals("Hello, Ada", greeter.greet("Ada"));
    }
}
