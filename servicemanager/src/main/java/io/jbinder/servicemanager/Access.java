package io.jbinder.servicemanager;

/** Applies the current policy and logs what it refuses. */
final class Access {
    private static final int UIDS_PER_ANDROID_USER = 100_000;
    private static final int FIRST_ISOLATED_UID = 90_000;

    private final Log log;
    private Policy policy;

    Access(Policy policy, Log log) {
        this.policy = policy;
        this.log = log;
    }

    static boolean isIsolated(int uid) {
        return Integer.remainderUnsigned(uid, UIDS_PER_ANDROID_USER) >= FIRST_ISOLATED_UID;
    }

    Policy policy() {
        return policy;
    }

    void setPolicy(Policy policy) {
        this.policy = policy;
        log.allowRepeats();
    }

    /** Asks without logging, for filters. */
    boolean allows(Action action, int uid, String name) {
        return policy.refusal(action, uid, name) == null;
    }

    /** Asks, and logs a refusal. */
    boolean check(Action action, int uid, String name) {
        String rule = policy.refusal(action, uid, name);
        if (rule != null) {
            refused(action, uid, name, rule);
        }
        return rule == null;
    }

    void require(Action action, int uid, String name) {
        String rule = policy.refusal(action, uid, name);
        if (rule != null) {
            throw new SecurityException(refused(action, uid, name, rule));
        }
    }

    void requireListing(int uid) {
        String rule = policy.listingRefusal(uid);
        if (rule != null) {
            throw new SecurityException(refused(Action.LIST, uid, "*", rule));
        }
    }

    /** Logs a refusal and returns its text. */
    String refused(Action action, int uid, String name, String rule) {
        return log.refused(action.toString(), uid, name, rule);
    }
}
