import io.jbinder.RpcServer
import io.jbinder.RpcSession
import io.jbinder.examples.IRegister
import java.net.UnixDomainSocketAddress
import java.time.Duration
import java.util.concurrent.Semaphore
import kotlinx.coroutines.*

/** Gives up on a method that never returns, in each way that the manual names. */
fun main(args: Array<String>) = runBlocking {
    val entered = Semaphore(0)
    val stuck = object : IRegister.Stub() {
        override fun get() = 42

        override fun set(value: Int) {
            entered.release()
            Thread.sleep(Long.MAX_VALUE)
        }
    }
    val address = UnixDomainSocketAddress.of(args[0])
    RpcServer.builder().root(stuck).bind(address)
    val register = IRegister.Stub.asInterface(RpcSession.builder().connect(address).rootObject)!!

    val job = launch(Dispatchers.Default) { binder { register.set(1) } }
    entered.acquire()
    job.cancelAndJoin()
    println(runCatching { withTimeout(200) { binder { register.set(2) } } }.exceptionOrNull()?.javaClass?.simpleName)
    println(runCatching { binder(Duration.ofMillis(200)) { register.set(3) } }.exceptionOrNull()?.javaClass?.simpleName)
    println(binder { register.get() })
}
