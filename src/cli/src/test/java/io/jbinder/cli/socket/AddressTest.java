package io.jbinder.cli.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.jbinder.AbstractUnixAddress;
import io.jbinder.VsockAddress;
import java.net.InetSocketAddress;
import java.net.UnixDomainSocketAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressTest {
    @Test
    void eachFormIsRead() {
        assertThat(Address.parse("unix:run/a:b")).isEqualTo(new Address(UnixDomainSocketAddress.of("run/a:b"), false));
        assertThat(Address.parse("unix:@a:b").socket()).isEqualTo(new AbstractUnixAddress("a:b"));
        assertThat(Address.parse("unix:./@a").socket()).isEqualTo(UnixDomainSocketAddress.of("./@a"));
        assertThat(Address.parse("tcp:localhost:1"))
                .isEqualTo(new Address(InetSocketAddress.createUnresolved("localhost", 1), false));
        assertThat(Address.parse("tls:[::1]:65535"))
                .isEqualTo(new Address(InetSocketAddress.createUnresolved("[::1]", 65535), true));
        assertThat(Address.parse("vsock:3:4294967294")).isEqualTo(new Address(new VsockAddress(3, -2), false));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                    | an address is unix:PATH
            /run/socket           | an address is unix:PATH
            localhost:5000        | an address is unix:PATH
            unix:                 | is empty
            unix:@                | name after unix:@ is empty
            tcp:5000              | tcp:HOST:PORT
            tcp://localhost:5000  | tcp:HOST:PORT
            tls:::1:5000          | tls:[::1]:5000
            tcp:localhost:        | port is a number from 1 to 65535
            tcp:localhost:0       | port is a number from 1 to 65535
            tcp:localhost:65536   | port is a number from 1 to 65535
            tcp:localhost:+80     | port is a number from 1 to 65535
            vsock:3               | vsock:CID:PORT
            vsock:4294967295:1    | CID is a number from 0 to 4294967294
            """)
    void aMistakeIsNamed(String text, String complaint) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Address.parse(text))
                .withMessageContaining(complaint);
    }

    @Test
    void aPathIsLimitedInBytes() {
        assertThat(Address.parse("unix:" + "a".repeat(107)).socket().toString()).hasSize(107);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Address.parse("unix:" + "ä".repeat(54)))
                .withMessageContaining("at most 107 bytes");
    }
}
