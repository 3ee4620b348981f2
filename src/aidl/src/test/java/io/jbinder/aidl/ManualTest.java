package io.jbinder.aidl;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualTest {
    @Test
    void theExampleOfTheManualRunsAsPrinted(@TempDir Path folder) throws Exception {
        String page = Files.readString(Path.of("../../docs/aidl.md"));
        Workspace files = new Workspace(folder);
        Pattern.compile("(?s)```aidl\n// (\\S+)\n(.*?)```")
                .matcher(page)
                .results()
                .forEach(block -> files.write(block.group(1), block.group(2)));
        List<String> java = Pattern.compile("(?s)```java\n(.*?)```")
                .matcher(page)
                .results()
                .map(block -> block.group(1))
                .toList();
        Map<String, String> sources = new HashMap<>(files.generate());
        sources.put("Client.java", """
                import io.jbinder.*;
                import java.util.concurrent.CompletableFuture;
                import shop.*;
                import shop.data.*;
                public class Client {
                    static %s
                    static String run(IBinder binder) throws Exception { %s return receipt; }
                }""".formatted(java.get(0), java.get(1)));

        assertThat(Javac.run(sources, "return Client.run(remote(new Client.Shop()));"))
                .isEqualTo("tea for 300");
    }
}
