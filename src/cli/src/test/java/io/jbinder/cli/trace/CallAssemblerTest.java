package io.jbinder.cli.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the kernel cannot be made to print at will. The lines have the form of Linux 6.1's. */
class CallAssemblerTest implements CallAssembler.Listener {
    private static final String CALL = "binder_command: cmd=0x40406300 BC_TRANSACTION";
    private static final String REPLY = "binder_command: cmd=0x40406301 BC_REPLY";
    private static final String FREE = "binder_command: cmd=0x40086303 BC_FREE_BUFFER";
    private static final String IDLE = "binder_wait_for_work: proc_work=1 transaction_stack=0 thread_todo=0";
    private static final String DEAD = "binder_return: cmd=0x7205 BR_DEAD_REPLY";

    private final List<Call> ended = new ArrayList<>();
    private final List<Long> losses = new ArrayList<>();
    private Events events = new Events(new CallAssembler(this, true)::accept, losses::add);

    @Override
    public void sent(Call call, Event event) {}

    @Override
    public void ended(Call call) {
        ended.add(call);
    }

    private static String line(String thread, int tid, int micros, String event) {
        return "%16s-%-7d (%7d) [001] %6d.%06d: %s\n"
                .formatted(thread, tid, tid, micros / 1_000_000, micros % 1_000_000, event);
    }

    private void at(int micros, int tid, String event) {
        events.line(line("t", tid, micros, event).stripTrailing());
    }

    private static String sent(int id, int flags) {
        return "binder_transaction: transaction=%d dest_node=9 dest_proc=2 dest_thread=0 reply=0 flags=0x%x code=0x1"
                .formatted(id, flags);
    }

    private static String replied(int id, int tid) {
        return "binder_transaction: transaction=%d dest_node=0 dest_proc=%d dest_thread=%2$d reply=1 flags=0x0 code=0x0"
                .formatted(id, tid);
    }

    private static String received(int id) {
        return "binder_transaction_received: transaction=" + id;
    }

    private List<String> outcomes() {
        at(900_000_000, 99, "tracing_mark_write: tick");
        return ended.stream()
                .map(call -> call.id + " " + call.outcome + " " + call.micros())
                .toList();
    }

    @Test
    void anEffectThatIsPrintedBeforeItsCauseIsPutBack() {
        at(10, 1, CALL);
        at(20, 2, received(5));
        at(11, 1, sent(5, 0));
        at(40, 1, received(6));
        at(30, 2, REPLY);
        at(31, 2, replied(6, 1));
        assertThat(outcomes()).containsExactly("5 ok 30");
    }

    private void onTheRustDriverAOnewayHandlerMakesACall() {
        events = new Events(new CallAssembler(this, false)::accept, losses::add);
        at(1, 1, CALL);
        at(2, 1, sent(5, 1));
        at(3, 2, received(5));
        at(4, 2, CALL);
        at(5, 2, sent(6, 0));
        at(6, 3, received(6));
        at(7, 3, FREE);
        at(8, 3, REPLY);
        at(9, 3, replied(7, 2));
        at(10, 2, received(7));
        at(11, 2, FREE);
    }

    @Test
    void freeingAReplyDoesNotEndTheOnewayCallThatIsBeingHandled() {
        onTheRustDriverAOnewayHandlerMakesACall();
        at(21, 2, FREE);
        at(31, 2, IDLE);
        assertThat(outcomes()).containsExactly("6 ok 6", "5 ok 20");
    }

    @Test
    void aOnewayCallWhoseHandlerKeepsAReplyEndsWhenItsThreadWaitsAgain() {
        onTheRustDriverAOnewayHandlerMakesACall();
        at(31, 2, IDLE);
        assertThat(outcomes()).containsExactly("6 ok 6", "5 ok 30");
    }

    @Test
    void anEventInAnotherFormIsKept() {
        events.line("t-1 [001] 5.1: " + CALL);
        assertThat(events.unread).containsExactly("t-1 [001] 5.1: " + CALL);
    }

    @Test
    void aRefusalInsideACallbackIsNotLaidOnAnEarlierCall() {
        at(1, 1, CALL);
        at(2, 1, sent(5, 0));
        at(3, 2, received(5));
        at(4, 2, CALL);
        at(5, 2, sent(6, 0));
        at(6, 1, received(6));
        at(7, 1, CALL);
        at(8, 1, sent(7, 1));
        at(9, 1, CALL);
        at(10, 1, DEAD);
        assertThat(outcomes()).containsExactly("0 dead 1");
    }

    @Test
    void aReplyToACallFromBeforeTheTraceIsPassedOver() {
        at(1, 2, received(3));
        at(2, 2, REPLY);
        at(3, 2, replied(4, 1));
        at(4, 1, received(4));
        at(5, 1, DEAD);
        assertThat(outcomes()).isEmpty();
    }

    @Test
    void aCallWhoseEndWasMissedDoesNotGetTheNextOnes() {
        at(1, 1, CALL);
        at(2, 1, sent(5, 0));
        at(50, 1, CALL);
        at(51, 1, sent(7, 0));
        at(52, 1, DEAD);
        assertThat(outcomes()).containsExactly("5 lost 49", "7 dead 2");
    }

    @Test
    void callsThatNeverEndAreLetGoOldestFirst() {
        for (int id = 1; id <= CallAssembler.MOST_OPEN_CALLS + 2; id++) {
            events.line("t-1 (1) [0] 1." + (100_000 + id) + ": " + CALL);
            events.line("t-1 (1) [0] 1." + (100_000 + id) + ": " + sent(id, 1));
        }
        assertThat(outcomes()).containsExactly("1 unfinished 50000", "2 unfinished 50000");
    }

    @Test
    void aThreadsNameForgesNothingHoweverTheTextIsCut() {
        String text = line("\n-7 (7) [0] 1.1", 1, 1, CALL)
                + line("\u00e9-7 (7) [001] ", 1, 2, DEAD)
                + line("x", 3, 3, "sched_process_exit: comm=\nCPU:0 [LOST 9 pid=3 prio=120")
                + "CPU:1 [LOST 12 EVENTS]\n";
        ByteBuffer buffer = ByteBuffer.allocate(200);
        for (byte b : text.getBytes(UTF_8)) events.take(buffer.put(b));
        assertThat(outcomes()).containsExactly("0 dead 1");
        assertThat(ended.getFirst().fromTid).isEqualTo(1);
        assertThat(losses).containsExactly(12L);
    }
}
