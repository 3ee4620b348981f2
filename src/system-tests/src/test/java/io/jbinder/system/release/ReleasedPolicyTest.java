package io.jbinder.system.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The released manager and today's read one policy of version 1, and answer Android's client alike. */
class ReleasedPolicyTest {
    // On every distribution uid 1 has an account whose group is 1.
    private static final String POLICY = """
            version 1
            allow add          user:1001            media.*   # the first line that matches decides
            deny  add          user:*               media.*
            allow add,replace  group:1              shared
            allow add          user:root,1001-1002  shared *.free.*
            deny  find         user:1002            media.secret a.IFoo/hidden
            deny  list         user:1001            shared
            allow find,list    user:1000-1999 user:0  *
            allow find         group:1              shared
            declare a.IFoo/one apex:com.foo inet:127.0.0.1:4000
            declare a.IFoo/hidden
            """;

    private static final List<String> QUESTIONS = List.of(
            "add media.secret",
            "add shared",
            "add a.free.b",
            "add other",
            "check media.secret",
            "check shared",
            "watch media.secret",
            "list",
            "declared a.IFoo/one",
            "instances a.IFoo",
            "apex a.IFoo/one",
            "connection a.IFoo/one");

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void everyUserGetsTheSameAnswers(@TempDir Path folder) throws Exception {
        Path policy = Files.writeString(folder.resolve("policy"), POLICY);
        List<String> released = answers(Version.RELEASED, policy);

        assertThat(released).contains("1001 add shared: ok", "1002 add shared: -1", "1 add shared: ok");
        assertThat(answers(Version.CURRENT, policy)).containsExactlyElementsOf(released);
    }

    private List<String> answers(Version version, Path policy) throws Exception {
        List<String> answers = new ArrayList<>();
        Path device = lab.newDevice();
        try (var _ = version.startManager(device, policy)) {
            for (String uid : List.of("1001", "1002", "1", "2000", "0")) {
                Child client = lab.on(device).cpp("a14", "manager_client", uid);
                for (String question : QUESTIONS) {
                    client.send(question);
                    // A refusal's code counts, and its wording does not.
                    String answer = client.awaitLine("= ").substring(2).replaceFirst("^(-\\d+) .*", "$1");
                    answers.add(uid + " " + question + ": " + answer);
                }
            }
        }
        return answers;
    }
}
