package io.jbinder.system.interop;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

@Tag("rust")
class InteropTest {
    @Nested
    class Android14UnderItsManager extends Android14Contract {
        Android14UnderItsManager() {
            super(false);
        }
    }

    @Nested
    class Android14UnderOurs extends Android14Contract {
        Android14UnderOurs() {
            super(true);
        }
    }

    @Nested
    class Android10UnderItsManager extends InteropContract {
        Android10UnderItsManager() {
            super("a10", false);
        }
    }

    @Nested
    class Android10UnderOurs extends InteropContract {
        Android10UnderOurs() {
            super("a10", true);
        }
    }
}
