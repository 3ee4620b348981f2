package io.jbinder.socket.state;

import io.jbinder.socket.state.Budget.Resource;
import java.util.LinkedHashMap;
import java.util.SequencedMap;

/**
 * The next async number of each address that we have forgotten. If the owner sends the address again while our last
 * DEC_STRONG is on its way, it has not forgotten, and expects the numbers to go on. libbinder would park calls that start
 * at 0 for good, and abort when the object goes.
 *
 * <p>An owner counts its addresses up and uses none twice, so neighbours share a page, and the oldest page can go.
 */
final class ForgottenNumbers {
    private static final int PAGE = 64;
    private static final int PAGE_BYTES = PAGE * Long.BYTES + 96;
    /** Enough for a collection that frees all addresses of a session at once. */
    private static final int MAX_PAGES = 2048;
    /** What is kept when the budget has no room. */
    private static final int MIN_PAGES = 16;

    private final Budget.Account account;
    private final SequencedMap<Integer, long[]> pages = new LinkedHashMap<>();

    ForgottenNumbers(Budget.Account account) {
        this.account = account;
    }

    void put(int address, long nextNumber) {
        if (nextNumber == 0) return;
        Integer key = Integer.divideUnsigned(address, PAGE);
        long[] page = pages.get(key);
        if (page == null) {
            boolean full = pages.size() >= MAX_PAGES
                    || (pages.size() >= MIN_PAGES && account.isFull((long) pages.size() * PAGE_BYTES, 0));
            if (full) pages.pollFirstEntry();
            else account.add(Resource.BYTES, PAGE_BYTES);
            page = new long[PAGE];
        }
        page[address & (PAGE - 1)] = nextNumber;
        pages.putLast(key, page);
    }

    long get(int address) {
        long[] page = pages.isEmpty() ? null : pages.get(Integer.divideUnsigned(address, PAGE));
        return page == null ? 0 : page[address & (PAGE - 1)];
    }

    void clear() {
        account.add(Resource.BYTES, (long) -pages.size() * PAGE_BYTES);
        pages.clear();
    }
}
