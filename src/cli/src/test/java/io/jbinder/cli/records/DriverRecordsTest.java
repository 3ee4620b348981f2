package io.jbinder.cli.records;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.cli.host.Host;
import io.jbinder.cli.records.DriverState.Call;
import io.jbinder.cli.records.DriverState.Ref;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The forms of other kernels than the one that the kernel tests run on, and cases that are hard to bring about. */
class DriverRecordsTest {
    private static DriverState.Proc only(String lines) {
        return DriverState.parse("binder state:\nproc 7\ncontext my device\n" + lines)
                .procs()
                .getFirst();
    }

    @Test
    void readsCallsWithAndWithoutTheNewerFields() {
        var proc = only("""
                  thread 8: l 01 need_return 0 tr 0
                    incoming transaction 5: 0000000000000000 from 1:2 to 7:8 code 1f flags 10 pri 0 r1 node 3 size 4:0 data 0000000000000000
                  pending transaction 38: (____ptrval____) from 66:66 to 7:0 code 5f504e47 flags 10 pri 0 r1 elapsed 1553ms node 1 size 0:0 offset 0
                    pending async transaction 9: 00000000 from 0:0 to 7:0 code 2 flags 11 pri 0:120 a1 r0 elapsed 4ms node 3 size 4:0 offset 8
                  a line from some later kernel
                """);
        assertThat(proc.context()).isEqualTo("my device");
        assertThat(proc.calls())
                .containsExactly(
                        new Call(5, "incoming", 1, 2, 7, 8, 31, false, null, 3),
                        new Call(38, "pending", 66, 66, 7, 0, 0x5f504e47, false, 1553L, 1),
                        new Call(9, "pending", 0, 0, 7, 0, 2, true, 4L, 3));
    }

    @Test
    void readsRefsThatEndWithoutALineBreak() {
        var state = DriverState.parse("""
                proc 7
                context binder
                  ref 4: desc 0 node 1 s 1 w 1  ref 9: desc 1 dead node 8 s 0 w 1proc 8
                context binder
                """);
        assertThat(state.procs()).extracting(DriverState.Proc::pid).containsExactly(7, 8);
        assertThat(state.procs().getFirst().refs())
                .containsExactly(new Ref(4, 0, 1, 1, 1, false), new Ref(9, 1, 8, 0, 1, true));
    }

    @Test
    void readsWhatTheRustDriverGluesToARefAndBothFormsOfItsBuffers() {
        var state = DriverState.parse("""
                binder state:
                proc 7
                context binder
                  ref 4: desc 1 node 1 s 1 w 1  pending transaction 9: from 3:4 to 7 code 2 flags 10 elapsed 5ms node 6 size 4:0
                  buffer 0: 0 size 8 pid 3 oneway false reserved
                  buffer: 8 size 104 pid 3 oneway allocated

                """);
        var proc = state.procs().getFirst();
        assertThat(proc.calls()).containsExactly(new Call(9, "pending", 3, 4, 7, 0, 2, false, 5L, 6));
        assertThat(proc.bufferSizes()).containsExactly(8L, 104L);
        assertThat(state.unread()).isEmpty();
    }

    @Test
    void linesOfNoKnownFormAreKept() {
        assertThat(DriverState.parse("""
                        binder state:
                        failed to generate state: ENOMEM
                        proc 7
                        context binder
                          has delivered dead binder
                          buffer #3 of 8 bytes
                        """).unread())
                .containsExactly("failed to generate state: ENOMEM", "  buffer #3 of 8 bytes");
        assertThat(DriverStats.parse("binder stats:\nproc 7\ncontext binder\n  nodes: 1\n  nodes = 1\n")
                        .unread())
                .containsExactly("  nodes = 1");
        assertThat(DriverLog.unread("4: call by 1\n")).containsExactly("4: call by 1");
    }

    @Test
    void knowsOurManagerOnTheRustDriverByHandleZeroOrByItsOwnCount() {
        var state = DriverState.parse("""
                proc 7
                context busy
                  node 1: u0000000000000005 c0000000000000005 hs true hw true cs 3 cw 0 proc 8
                  buffer 0: 0 size 8 pid 8 oneway false allocated
                proc 8
                context busy
                  node 2: u0000000000000005 c0000000000000005 hs true hw true cs 1 cw 0
                  ref 3: desc 0 node 1 s 1 w 1  buffer 0: 0 size 8 pid 9 oneway true allocated
                proc 9
                context alone
                  node 4: u0000000000000005 c0000000000000005 hs true hw true cs 1 cw 0
                proc 10
                context alone
                  node 5: u0000000000000005 c0000000000000005 hs false hw false cs 0 cw 0
                """);
        assertThat(state.procs().stream().flatMap(proc -> proc.nodes().stream()))
                .containsExactly(
                        new DriverState.Node(1, true), new DriverState.Node(2, false), new DriverState.Node(4, true));
    }

    @Test
    void knowsAManagersNodeWithOrWithoutAnAddress() {
        var proc = only("""
                  node 1: u0000000000000000 c0000000000000000 hs 1 hw 1 ls 1 lw 1 is 0 iw 0 tr 1
                  node 2: u0000000000000001 c0000000000000001 hs 1 hw 1 ls 1 lw 1 is 0 iw 0 tr 1
                  node 3: u0000000000000002 c0000000000000002 hs 1 hw 1 ls 2 lw 0 is 1 iw 1 tr 1 proc 145
                """);
        assertThat(proc.nodes()).extracting(DriverState.Node::contextManager).containsExactly(true, true, false);
    }

    @Test
    void deadNodesBelongToNoProcess() {
        var state = DriverState.parse("""
                binder state:
                dead nodes:
                  node 8: u00007f0000000010 c00007f0000000020 hs 1 hw 1 ls 0 lw 0 is 1 iw 1 tr 1 proc 7
                proc 7
                context binder
                """);
        assertThat(state.procs())
                .singleElement()
                .satisfies(proc -> assertThat(proc.nodes()).isEmpty());
    }

    @Test
    void aCounterPastTwoBillionStaysPositive() {
        assertThat(DriverStats.parse("binder stats:\nBC_TRANSACTION: -2147483648\n")
                        .commands())
                .isEqualTo(Map.of("BC_TRANSACTION", 2_147_483_648L));
    }

    @Test
    void namesTheCauseOfAFailedTransaction() {
        assertThat(DriverLog.parse("""
                        4: async from 1:2 to 3:0 context binder node 9 handle 1 size 900000:16 ret 29201/-28 l=3300
                        5: call  from 1:2 to 0:0 context binder node 0 handle 0 size 0:0 ret 29189/-22 l=3100 (incomplete)
                        """))
                .containsExactly(
                        new DriverLog.Entry(
                                4,
                                "oneway",
                                1,
                                2,
                                3,
                                0,
                                "binder",
                                9,
                                900_000,
                                2,
                                "BR_FAILED_REPLY: no room in the receiver (ENOSPC)"),
                        new DriverLog.Entry(5, "call", 1, 2, 0, 0, "binder", null, 0, 0, "BR_DEAD_REPLY"));
    }

    @Test
    void findsItselfWithoutKnowingItsPidOrSaysThatItCannot() {
        String old = "proc 5\ncontext binder\n  ref 10: desc 1 node 4 s 1 w 1\n  ref 11: desc 2 node 3 s 1 w 1\n";
        String ours = "proc 6\ncontext binder\n  ref 21: desc 1 node 4 s 1 w 1\n  ref 20: desc 2 node 3 s 1 w 1\n";
        String rival = "proc 7\ncontext binder\n  ref 22: desc 1 node 4 s 1 w 1\n  ref 23: desc 2 node 3 s 1 w 1\n";
        var names = List.of(List.of("first"), List.of("second"));
        DriverState before = DriverState.parse(old);
        DriverState crowded = DriverState.parse(old + ours + rival);
        var expected = Map.of(3, List.of("first"), 4, List.of("second"));

        assertThat(ServiceNames.match(names, before, DriverState.parse(old + ours), 0))
                .isEqualTo(expected);
        assertThat(ServiceNames.match(names, before, crowded, 6)).isEqualTo(expected);
        assertThatThrownBy(() -> ServiceNames.match(names, before, crowded, 0))
                .hasMessageContaining("could not be told");
    }

    @Test
    void aNameCannotLeaveItsLabelInDot() {
        var object = new ReferenceGraph.Served(3, List.of("x\"];evil[label=\"\\N&lt;\n"));
        var process = new ReferenceGraph.Vertex(0, 7, "ends in \\", "binder", List.of(object));
        assertThat(Dot.of(new ReferenceGraph(List.of(process), List.of()), new ProcessNames(Host.THIS)))
                .contains("label=\"ends in \\\\\\npid 7")
                .contains("label=\"x\\\"];evil[label=\\\"\\\\N&amp;lt;\\\\n\"];");
    }

    @Test
    void svgWithoutGraphvizNamesThePackage() {
        assertThatThrownBy(() -> GraphCommand.render("/nonexistent/dot", "digraph {}"))
                .hasMessageContaining("Install the package graphviz");
    }
}
