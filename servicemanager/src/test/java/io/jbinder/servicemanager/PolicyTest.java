package io.jbinder.servicemanager;

import static io.jbinder.servicemanager.Action.ADD;
import static io.jbinder.servicemanager.Action.FIND;
import static io.jbinder.servicemanager.Action.REPLACE;
import static io.jbinder.servicemanager.FakeAccounts.policy;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import io.jbinder.servicemanager.Policy.Declaration;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class PolicyTest {
    private static final String SAMPLE = """
            version 1
            # Für Medien
            allow add user:media media.*
            deny add user:* media.*   # reserved
            allow add,find group:audio user:2000-2999 mixer
            declare a.IFoo/default apex:com.foo inet:::1:80
            """;

    static Stream<Named<byte[]>> savedForms() {
        Stream<Named<byte[]>> wide = Stream.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")
                .flatMap(name -> Stream.of(
                        named(name, SAMPLE.getBytes(Charset.forName(name))),
                        named(name + " with a mark", ("\ufeff" + SAMPLE).getBytes(Charset.forName(name)))));
        return Stream.concat(
                wide,
                Stream.of(
                        named("Latin-1 comment", SAMPLE.getBytes(ISO_8859_1)),
                        named("CRLF", SAMPLE.replace("\n", "\r\n").getBytes(UTF_8)),
                        named("CR", SAMPLE.replace("\n", "\r").getBytes(UTF_8)),
                        named("tabs", SAMPLE.replace(" ", "\t").getBytes(UTF_8)),
                        named("no-break spaces", SAMPLE.replace(" ", "\u00a0").getBytes(UTF_8)),
                        named("outer spaces", SAMPLE.replace("\n", " \t\n  ").getBytes(UTF_8)),
                        named("space after comma", SAMPLE.replace(",", ", ").getBytes(UTF_8)),
                        named(
                                "capitals",
                                SAMPLE.replace("allow add", "Allow ADD").getBytes(UTF_8)),
                        named("no final newline", SAMPLE.strip().getBytes(UTF_8)),
                        named("DOS end mark", (SAMPLE + "\u001a").getBytes(UTF_8))));
    }

    @ParameterizedTest
    @MethodSource("savedForms")
    void readsTheSameHoweverItWasSaved(byte[] file) {
        Policy policy = PolicyReader.read("p", file, new FakeAccounts());

        assertThat(policy.refusal(ADD, 1013, "media.player")).isNull();
        assertThat(policy.refusal(ADD, 1500, "media.player")).isEqualTo("denied by p:4");
        assertThat(policy.refusal(FIND, 1500, "mixer")).isNull();
        assertThat(policy.refusal(FIND, 2999, "mixer")).isNull();
        assertThat(policy.refusal(FIND, 3000, "mixer")).isEqualTo("no rule in p allows it");
        assertThat(policy.declarations()).containsExactly(new Declaration("a.IFoo/default", "com.foo", "::1", 80));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            permit add user:1 a              | expected allow, deny or declare, but found "permit"
            allow ad user:1 a                | but found "ad"
            allow add media a                | but found "media"
            allow user:1 a                   | names no action
            allow add                        | names no user:WHO or group:WHO
            allow add user:1                 | names no service
            allow add uid:1 a                | but found "uid:1"
            allow add user: 1 a              | with no space
            allow add user:ghost a           | this host has no user "ghost"
            allow add user:media,ghost a     | this host has no user "ghost"
            allow add group:ghost a          | this host has no group "ghost"
            allow add user:4294967296 a      | from 0 to 4294967294
            allow add user:9-1 a             | ends before it starts
            allow add user:1 a user:2        | "user:2" is not a name pattern
            allow add user:1 a\033[2J        | "a\\u001b[2J" is not a name pattern
            declare a.*                      | declare needs a service name
            declare a@1.0::IA                | a HIDL service is declared as
            allow add user:1 a@1.0:IA/b      | expected user:WHO or group:WHO
            declare a inet:host:65536        | a port is a number from 0 to 65535
            declare a apex:x apex:y          | once each
            """)
    void refusesABadLineWithItsNumberAndCause(String line, String cause) {
        assertThatThrownBy(() -> policy("version 1\n\n" + line))
                .isInstanceOf(PolicyException.class)
                .hasMessageStartingWith("p:3: ")
                .hasMessageContaining(cause);
    }

    @Test
    void aListMayMixHidlNamesWithOthers() {
        Policy policy = policy("""
                version 1
                deny find user:1,2 android.hardware.light@*::ILight/*, vendor.*,a@1.0::IA/b
                allow find user:* *
                """);

        for (String name : List.of("android.hardware.light@2.0::ILight/default", "vendor.x@1.0::IX/y", "a@1.0::IA/b")) {
            assertThat(policy.refusal(FIND, 2, name)).as(name).isEqualTo("denied by p:2");
        }
        assertThat(policy.refusal(FIND, 2, "a@1.0::IA/c")).isNull();
    }

    @Test
    void reportsEveryFault() {
        assertThatThrownBy(() -> policy("version 1\nx\ndeclare a\ndeclare a\n"))
                .hasMessage("p:2: expected allow, deny or declare, but found \"x\"\np:4: \"a\" is declared twice");
    }

    @Test
    void needsItsVersion() {
        assertThatThrownBy(() -> policy("# nothing\n")).hasMessageContaining("p:1: the file is empty");
        assertThatThrownBy(() -> policy("allow add user:1 a"))
                .hasMessageContaining("starts with the line \"version 1\"");
        assertThatThrownBy(() -> policy("version 2\nnew syntax"))
                .hasMessage("p:1: policy version \"2\" is not known; this jbinder reads version 1");
    }

    @Test
    void refusesBytesThatAreNoText() {
        byte[] pastUnicode = {0, 0, 0, 'v', 0x7f, 0, 0, 0};

        assertThatThrownBy(() -> PolicyReader.read("p", pastUnicode, new FakeAccounts()))
                .hasMessage("p:1: this is not a text file; save it as UTF-8");
    }

    @Test
    void refusesAFileThatIsMissingOrTooLarge(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("policy");
        assertThatThrownBy(() -> PolicyReader.read(file)).hasMessage(file + ": no such policy file");
        assertThatThrownBy(() -> PolicyReader.read(folder)).hasMessageContaining("cannot read the policy file");
        Files.write(file, new byte[PolicyText.MAX_BYTES + 1]);
        assertThatThrownBy(() -> PolicyReader.read(file)).hasMessageContaining("at most 4 MiB");
    }

    @Test
    void theFirstMatchDecidesBetweenNamesAndPatterns() {
        Policy policy = policy("""
                version 1
                deny find user:1 a*
                allow find user:1,jörg,4000000000 ab
                deny find user:* *b
                allow find user:* ab list
                """);

        assertThat(policy.refusal(FIND, 1, "ab")).isEqualTo("denied by p:2");
        assertThat(policy.refusal(FIND, 1500, "ab")).isNull();
        assertThat(policy.refusal(FIND, (int) 4_000_000_000L, "ab")).isNull();
        assertThat(policy.refusal(FIND, 3, "ab")).isEqualTo("denied by p:4");
        assertThat(policy.refusal(FIND, 3, "list")).isNull();
    }

    @Test
    void refusesAUidWhoseGroupsCannotBeRead() {
        Policy policy = policy("version 1\ndeny find,list group:audio *\nallow find,list user:* *");

        assertThat(policy.refusal(FIND, 666, "a")).contains("the directory is down");
        assertThat(policy.listingRefusal(666)).contains("the directory is down");
        assertThat(policy.listingRefusal(1500)).isEqualTo("denied by p:2");
        assertThat(policy.listingRefusal(1)).isNull();
    }

    @ParameterizedTest
    @CsvSource({"*,,true", "a*,a,true", "a*a,a,false", "a*a,aa,true", "*b*b,abcb,true", "*b*b,ab,false", "a.b,axb,false"
    })
    void patterns(String pattern, String name, boolean matches) {
        assertThat(new NamePattern(pattern).matches(name == null ? "" : name)).isEqualTo(matches);
    }

    @Test
    void theShippedSampleIsAndroidsRule() throws IOException {
        Path sample = Path.of("src/main/dist/share/android.policy");
        Policy policy = policy(Files.readString(
                Files.exists(sample) ? sample : Path.of("servicemanager").resolve(sample)));

        assertThat(policy.refusal(ADD, 0, "any")).isNull();
        assertThat(policy.refusal(REPLACE, 1000, "any")).isNull();
        assertThat(policy.refusal(ADD, 1013, "media.player")).isNull();
        assertThat(policy.refusal(ADD, 1013, "phone")).isNotNull();
        assertThat(policy.refusal(ADD, 10_001, "any")).isNotNull();
        assertThat(policy.refusal(FIND, 10_001, "any")).isNull();
    }

    /** The sample of the first release, which hosts have copied. It stays as it is when the shipped one changes. */
    @Test
    void aFileOfTheFirstReleaseOpensWhole() {
        Policy policy = policy("""
                # Android's classic rule: root and system add anything, a table gives a few uids a few names.
                version 1

                allow add,replace  user:0 user:1000  *

                allow add  user:1001  phone isms radio.*   # radio
                allow add  user:1002  bluetooth
                allow add  user:1013  media.*
                allow add  user:1019  drm.drmManager
                allow add  user:1027  nfc

                allow find,list  user:*  *
                """);
        Map<String, Integer> owners = Map.of(
                "phone",
                1001,
                "isms",
                1001,
                "radio.a",
                1001,
                "bluetooth",
                1002,
                "media.a",
                1013,
                "drm.drmManager",
                1019,
                "nfc",
                1027);

        owners.forEach((name, owner) -> {
            List<Integer> uids = List.of(0, 1000, 1001, 1002, 1013, 1019, 1027, 10_001);
            assertThat(uids)
                    .filteredOn(uid -> policy.refusal(ADD, uid, name) == null)
                    .containsExactly(0, 1000, owner);
            assertThat(uids)
                    .filteredOn(uid -> policy.refusal(REPLACE, uid, name) == null)
                    .containsExactly(0, 1000);
            assertThat(uids)
                    .allMatch(uid -> policy.refusal(FIND, uid, name) == null && policy.listingRefusal(uid) == null);
        });
    }

    @Test
    void theHostsAccountsAreFound() {
        Accounts accounts = new SystemAccounts();

        assertThat(accounts.uidOf("root")).hasValue(0);
        assertThat(accounts.gidOf("root")).hasValue(0);
        assertThat(accounts.groupsOf(0)).contains(0);
        assertThat(accounts.uidOf("root\0x")).isEmpty();
        assertThat(accounts.uidOf("no-such-user-here")).isEmpty();
        assertThat(accounts.groupsOf(-3)).isEmpty();
    }
}
