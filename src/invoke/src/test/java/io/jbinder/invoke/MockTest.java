package io.jbinder.invoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.jbinder.Binder;
import io.jbinder.Bundle;
import io.jbinder.Parcel;
import io.jbinder.PersistableBundle;
import io.jbinder.RemoteException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a mock answers. The system tests hold its wire form against C++. */
class MockTest {
    private static Interfaces shop;

    private final List<ReceivedCall> calls = new ArrayList<>();

    @BeforeAll
    static void open(@TempDir Path folder) throws IOException {
        shop = Shop.open(folder);
    }

    private RemoteService mock(String replies) throws RemoteException {
        return shop.service(shop.mock(Shop.NAME)
                .onCall(calls::add)
                .replies("r.json", replies)
                .build());
    }

    private static String call(RemoteService service, String method, String... words) throws RemoteException {
        return service.call(method, List.of(words)).json().toString();
    }

    @Test
    void aMethodWithoutAReplyGivesZeroOrEmptyValues() throws RemoteException {
        RemoteService mock = mock("{}");
        assertThat(call(mock, "last")).isEqualTo("{result={item=, count=3, size=0}}");
        assertThat(call(mock, "find", "1")).isEqualTo("{result=null}");
        assertThat(call(mock, "openTill")).isEqualTo("{result={binder=shop.IShop.ITill}}");
        assertThat(call(mock, "tally", "[4, 5]", "2"))
                .isEqualTo("{out={sums=[4, 5], names=[, ], order={item=, count=3, size=0}}}");
        assertThat(call(mock, "getInterfaceVersion") + call(mock, "getInterfaceHash"))
                .isEqualTo("{result=1}{result=notfrozen}");
    }

    @Test
    void aBundleKeepsItsTypesOnTheWire(@TempDir Path folder) throws Exception {
        Files.writeString(
                folder.resolve("IBag.aidl"), "import android.os.Bundle; interface IBag { void put(in Bundle bag); }");
        List<Bundle> received = new ArrayList<>();
        Binder bag = new Binder("IBag") {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                data.enforceInterface("IBag");
                received.add(data.readTypedObject(Bundle.CREATOR));
                reply.writeNoException();
                return true;
            }
        };
        String typed = """
                {"n": 7, "b": [1], "l": ["a"], "p": {"n": 1},
                 "(types)": {"n": "long", "b": "byte[]", "l": "List<String>", "p": "android.os.PersistableBundle"}}""";

        try (Interfaces bags = Interfaces.builder().aidl(folder).open()) {
            bags.service(bag).call("put", List.of(typed));
            bags.service(bags.mock("IBag").onCall(calls::add).build()).call("put", List.of(typed));
        }

        Bundle sent = received.getFirst();
        assertThat(sent.get("n")).isEqualTo(7L);
        assertThat(sent.getByteArray("b")).containsExactly(1);
        assertThat(sent.getStringArrayList("l")).containsExactly("a");
        assertThat(sent.get("p")).isInstanceOf(PersistableBundle.class);
        ObjectMapper json = new ObjectMapper();
        assertThat(json.readTree(
                        json.writeValueAsString(calls.getFirst().arguments().get("bag"))))
                .isEqualTo(json.readTree(typed));
    }

    @Test
    void anOutParameterMayAlsoBeGivenAsAValue() throws RemoteException {
        call(mock("{}"), "tally", "[]", "[null]", "{}");
        assertThat(calls.getFirst().arguments()).hasToString("{sums=[], names=1}");
    }

    @Test
    void repliesComeInTurnAndTheLastRepeats() throws RemoteException {
        RemoteService mock = mock("""
                {"order": [{"result": 0xff00ff00},
                           {"exception": {"type": "ServiceSpecificException", "message": "shut", "errorCode": 7}}],
                 "shop.IShop.ITill.total": {"result": 12}}""");
        String[] words = {"Ada", "[{\"item\": \"tea\"}]", "new", "{\"fd\": \"/dev/null\"}"};
        assertThat(call(mock, "order", words)).isEqualTo("{result=-16711936}");
        for (int i = 0; i < 2; i++) {
            assertThat(mock.call("order", List.of(words)).thrown())
                    .isEqualTo(new Thrown("ServiceSpecificException", "shut", 7));
        }
        assertThat(calls.getFirst().arguments())
                .hasToString("{buyer=Ada, orders=[{item=tea, count=3, size=0}], till={binder=shop.IShop.ITill},"
                        + " note={fd=/dev/null}}");
        RemoteService till =
                shop.service(mock.call("openTill", List.of()).binders().getFirst());
        assertThat(call(till, "total")).isEqualTo("{result=12}");
        assertThat(calls.getLast().descriptor()).isEqualTo("shop.IShop.ITill");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                                  | r.json:1:1: there is no JSON
            []                                                  | r.json:1:1: expected an object
            {~"last": {},~}                                     | r.json:3:1: bad JSON
            {~"last": {},~  "last": {}}                         | r.json:3:9: bad JSON: Duplicate field 'last'
            {~  "lats": {}}                                     | r.json:2:3: lats: shop.IShop has no method 'lats'
            {"last": {"item": "tea"}}                           | r.json:1:2: last: a reply has no field 'item'
            {"last": [{},~ {"result": {"count": 0xff, "size": "HUGE"}}]} | r.json:2:29: last[1].result.size: expected a number or one of
            {"last": []}                                        | last: expected at least one reply
            {"ring": {}}                                        | ring: the method is one-way
            {"tally": {"result": 1}}                            | tally.result: the method is void
            {"tally": {"out": {"sum": []}}}                     | tally.out: out has no field 'sum'
            {"last": {"exception": {"type": "IOException"}}}    | last.exception.type: expected ServiceSpecificException,
            {"a.IAbsent.go": {}}                                | r.json:1:2: a.IAbsent.go: No file in
            {"getInterfaceVersion": {"result": 2}}              | set it with --interface-version
            """)
    void aFaultyReplyIsRefusedWithItsPlace(String replies, String message) {
        assertThatThrownBy(() -> mock(replies.replace("~", "\r\n")))
                .isInstanceOf(InvokeException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aPrintedBinderIsNoArgument() {
        assertThatThrownBy(() -> call(mock("{}"), "order", "Ada", "[]", "{\"binder\": \"a.IB\"}", "null"))
                .hasMessageContaining("till: a printed binder names only an interface");
        assertThat(calls).isEmpty();
    }
}
