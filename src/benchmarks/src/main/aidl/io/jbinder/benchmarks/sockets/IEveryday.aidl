package io.jbinder.benchmarks.sockets;

import io.jbinder.benchmarks.sockets.Contact;
import io.jbinder.benchmarks.sockets.IListener;

/** The calls of the socket benchmark. Both sides run code that is generated from this. */
interface IEveryday {
    int call(in byte[] bytes);
    oneway void post(in byte[] bytes);
    /** Returns once that many more posts have run. */
    void awaitPosts(int count);
    int callBack(IListener listener, int value);
    String echoText(String text);
    Contact[] echoContacts(in Contact[] contacts);
}
