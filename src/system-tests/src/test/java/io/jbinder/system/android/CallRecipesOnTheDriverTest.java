package io.jbinder.system.android;

import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.system.support.Lab;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The recipes under Android 14's servicemanager. */
@Tag("slow")
class CallRecipesOnTheDriverTest extends CallRecipes {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static Loaded android;

    @BeforeAll
    static void serve() throws Exception {
        lab.androidManager("a14");
        android = new Loaded("14");
        ProcessState server = lab.open(ProcessState.builder().format(android.format()));
        android.framework.attach(server);
        server.startThreadPool();
        ((Map<?, ?>) android.run("Desk.services", (Consumer<String>) seen::add))
                .forEach((name, stub) -> server.serviceManager().addService((String) name, (IBinder) stub));
    }

    @AfterAll
    static void close() throws IOException {
        android.close();
    }

    @Override
    List<String> reach(String service) {
        return List.of("--device", lab.device().toString(), service);
    }
}
