// interop_client NAME [UID]: runs the checks named on standard input against the IInterop called NAME, and prints
// "CHECK: ok" or "CHECK: what went wrong" for each. It has no thread pool until a check needs one.
// Releases: a14 a10
#include <future>
#include <iostream>
#include <map>

#include "interop_checks.h"

static void large() {
  std::vector<uint8_t> sent(900'000), returned;
  for (size_t i = 0; i < sent.size(); i++) sent[i] = i % 251;
  Call call(service, REVERSE);
  call.data.writeByteVector(sent);
  CHECK_OK(call.result().readByteVector(&returned));
  CHECK(std::equal(sent.rbegin(), sent.rend(), returned.begin(), returned.end()));
}

static void basics() {
  CHECK_OK(service->pingBinder());
  CHECK(service->getInterfaceDescriptor() == kDescriptor);
  Parcel nothing, reply;
  CHECK_OK(service->transact(IBinder::SYSPROPS_TRANSACTION, nothing, &reply));
}

static void identity() {
  for (int32_t source : {-1, 4321, -1}) {
    int64_t token = source < 0 ? 0 : IPCThreadState::self()->setCallingWorkSourceUid(source);
    Call call(service, CALLER);
    CHECK(call.result().readInt32() == getpid());
    CHECK(call.reply.readUint32() == geteuid());
    CHECK(call.reply.readInt32() == source);
    if (source >= 0) IPCThreadState::self()->restoreCallingWorkSource(token);
  }
}

struct ExitCode : BnResultReceiver {
  std::promise<int32_t> code;
  void send(int32_t result) override { code.set_value(result); }
};

static void shell() {
  ProcessState::self()->startThreadPool();
  Pipe in, out, err;
  dprintf(in.out.get(), "typed");
  in.out.reset();
  Vector<String16> args;
  args.add(String16(u"one"));
  args.add(String16(u"tw\u00f6"));
  sp<ExitCode> exit = new ExitCode;
  CHECK_OK(IBinder::shellCommand(service, in.in.get(), out.out.get(), err.out.get(), args, nullptr, exit));
  out.out.reset();
  err.out.reset();
  CHECK(readToEnd(out.in.get()) == "typed");
  CHECK(readToEnd(err.in.get()) == "[one][tw\u00f6]");
  CHECK(exit->code.get_future().get() == 2);
}

// Has each side watch the other.
static void watching() {
  ProcessState::self()->startThreadPool();
  watch(service, "service died");
  Call call(service, WATCH);
  call.data.writeStrongBinder(new Interop);
  call.result();
}

static void dead() {
  CHECK(Call(service, NOTES).send() == DEAD_OBJECT);
  CHECK(!service->isBinderAlive());
}

#if ANDROID_RELEASE >= 11
static void extension() {
  sp<IBinder> found, none;
  CHECK_OK(service->getExtension(&found));
  CHECK(found != nullptr && found != service && found->getInterfaceDescriptor() == kDescriptor);
  CHECK_OK(found->getExtension(&none));
  CHECK(none == nullptr);
}

static void stability() {
  CHECK(internal::Stability::debugToString(service) == "system stability");
  Call call(service, MAKE_BINDER);
  call.data.writeBool(true);
  CHECK(internal::Stability::requiresVintfDeclaration(call.result().readStrongBinder()));

  // libbinder refuses an object of its own that comes back with another level.
  sp<IBinder> vendor = new Interop, returned;
  internal::Stability::markVndk(vendor.get());
  Call echo(service, ECHO_BINDER);
  echo.data.writeStrongBinder(vendor);
  CHECK_OK(echo.result().readStrongBinder(&returned));
  CHECK(returned == vendor);
}
#endif

int main(int argc, char** argv) {
  if (argc > 2) CHECK(setuid(atoi(argv[2])) == 0);
  const std::map<std::string, void (*)()> checks{
      {"values", values}, {"binders", binders}, {"nesting", nesting},   {"pipes", pipes},
      {"exceptions", exceptions}, {"oneway", oneway}, {"large", large}, {"basics", basics},
      {"identity", identity}, {"shell", shell}, {"watching", watching}, {"dead", dead},
#if ANDROID_RELEASE >= 11
      {"extension", extension}, {"stability", stability},
#endif
  };
  service = defaultServiceManager()->getService(String16(argv[1]));
  CHECK(service != nullptr);
  for (std::string name; std::getline(std::cin, name);) {
    try {
      checks.at(name)();
      // libbinder holds back the freeing of its last reply, and with it the objects in there.
      IPCThreadState::self()->flushCommands();
      say(name + ": ok");
    } catch (const std::exception& failure) {
      say(name + ": " + failure.what());
    }
  }
  _exit(0);
}
