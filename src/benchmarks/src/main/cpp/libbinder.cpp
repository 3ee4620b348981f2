// Android's libbinder doing the work of BinderServer.java and BinderClient.java, with the same scenarios.
// With no argument it serves.
#include <android/log.h>
#include <binder/Binder.h>
#include <binder/IPCThreadState.h>
#include <binder/IServiceManager.h>
#include <binder/Parcel.h>
#include <binder/ProcessState.h>
#include <binder/Status.h>
#include <fcntl.h>
#include <semaphore.h>

#include <atomic>
#include <string>
#include <thread>
#include <vector>

#include "measure.h"

using namespace android;

enum { CALL = 1, STREAM, DRAIN, TAKE_BINDER, TAKE_DESCRIPTOR, MAKE, VIEW };
static const int BATCH = 250;
static const String16 DESCRIPTOR("io.jbinder.benchmarks.IBench");

static void require(bool holds, const char *what) {
  if (holds) return;
  fprintf(stderr, "libbinder benchmark: %s failed\n", what);
  exit(1);
}

class Service : public BBinder {
 public:
  const String16 &getInterfaceDescriptor() const override { return DESCRIPTOR; }

  status_t onTransact(uint32_t code, const Parcel &data, Parcel *reply, uint32_t flags) override {
    if (code > VIEW) return BBinder::onTransact(code, data, reply, flags);
    if (!data.checkInterface(this)) return BAD_TYPE;
    if (code == VIEW) {
      int32_t size = data.readInt32();
      const int32_t *words = (const int32_t *)data.readInplace(size);
      require(words != nullptr, "reading in place");
      binder::Status::ok().writeToParcel(reply);
      return reply->writeInt32(words[size / 4 - 1]);
    }
    std::vector<uint8_t> bytes;
    require(data.readByteVector(&bytes) == OK, "reading the bytes");
    switch (code) {
      case STREAM:
        if (++streamed % BATCH == 0) sem_post(&batches);
        return OK;
      case DRAIN: sem_wait(&batches); break;
      case TAKE_BINDER: require(data.readStrongBinder() != nullptr, "reading the binder"); break;
      case TAKE_DESCRIPTOR: require(data.readFileDescriptor() >= 0, "reading the descriptor"); break;
    }
    binder::Status::ok().writeToParcel(reply);
    reply->writeInt32(bytes.size());
    if (code == MAKE) reply->writeStrongBinder(sp<Service>::make());
    return OK;
  }

  static inline sem_t batches;

 private:
  std::atomic<int> streamed = 0;
};

static sp<IBinder> service;
static std::vector<sp<IBinder>> proxies;
static std::vector<uint8_t> payload;
static std::vector<String16> names;
static int null_device, threads;

static sp<IBinder> call(const sp<IBinder> &target, uint32_t code) {
  Parcel data, reply;
  data.writeInterfaceToken(DESCRIPTOR);
  if (code == VIEW) {
    data.writeInt32(payload.size());
    ((int32_t *)data.writeInplace(payload.size()))[payload.size() / 4 - 1] = payload.size();
  } else {
    data.writeByteVector(payload);
  }
  if (code == TAKE_BINDER) data.writeStrongBinder(sp<BBinder>::make());
  if (code == TAKE_DESCRIPTOR) data.writeFileDescriptor(null_device);
  require(target->transact(code, data, &reply, code == STREAM ? IBinder::FLAG_ONEWAY : 0) == OK, "a call");
  if (code == STREAM) return nullptr;
  binder::Status status;
  require(status.readFromParcel(reply) == OK && status.isOk(), "the status");
  require(reply.readInt32() == (int)payload.size(), "the result");
  return code == MAKE ? reply.readStrongBinder() : nullptr;
}

template <uint32_t code>
static void repeat(int calls) {
  while (calls--) call(service, code);
}

static void stream(int calls) {
  for (; calls > 0; calls -= BATCH) {
    repeat<STREAM>(BATCH);
    call(service, DRAIN);
  }
}

// Workers live for the whole run, so that their start is no part of a round.
static void in_threads(int calls) {
  static int started, share;
  static sem_t turns[64], done;
  for (; started < threads; started++) {
    std::thread([turn = &turns[started]] {
      while (sem_wait(turn) == 0) {
        repeat<CALL>(share);
        sem_post(&done);
      }
    }).detach();
  }
  share = calls / threads;
  for (int i = 0; i < threads; i++) sem_post(&turns[i]);
  for (int i = 0; i < threads; i++) sem_wait(&done);
}

static void round_robin(int calls) {
  static size_t next;
  while (calls--) call(proxies[next++ * 7919 % proxies.size()], CALL);
}

// The names' owner asks, so that no side pays for making a proxy.
static void look_up(int calls) {
  static size_t next;
  sp<IServiceManager> manager = defaultServiceManager();
  while (calls--) require(manager->checkService(names[next++ * 7919 % names.size()]) != nullptr, "a lookup");
}

static void run(const char *scenario) {
  size_t number = number_of(scenario);
  bool sized = is_kind(scenario, "call") || is_kind(scenario, "view") || is_kind(scenario, "latency");
  payload.assign(sized ? number : 4, 1);
  if (is_kind(scenario, "lookup")) {
    while (names.size() < number) {
      names.emplace_back(("bench.name." + std::to_string(names.size())).c_str());
      require(defaultServiceManager()->addService(names.back(), sp<BBinder>::make()) == OK, "adding a name");
    }
    for (int round = number <= 100 ? 40 : 5; round > 0; round--) {
      look_up(1000);
      usleep(900000);  // Lets a manager in Java finish compiling.
    }
    return measure(scenario, look_up, 2000);
  }
  if (service == nullptr) service = defaultServiceManager()->checkService(String16("bench"));
  require(service != nullptr, "finding the service");
  if (is_kind(scenario, "call")) return measure(scenario, repeat<CALL>, 1000);
  if (is_kind(scenario, "view")) return measure(scenario, repeat<VIEW>, 1000);
  if (is_kind(scenario, "latency")) return measure_latency(scenario, repeat<CALL>);
  if (is_kind(scenario, "oneway")) return measure(scenario, stream, 1000);
  if (is_kind(scenario, "binder")) return measure(scenario, repeat<TAKE_BINDER>, 1000);
  if (is_kind(scenario, "descriptor")) return measure(scenario, repeat<TAKE_DESCRIPTOR>, 1000);
  if (is_kind(scenario, "threads")) {
    require(number <= 64, "more than 64 threads");
    threads = number;
    return measure(scenario, in_threads, 3200);
  }
  require(is_kind(scenario, "proxies"), scenario);
  while (proxies.size() < number) proxies.push_back(call(service, MAKE));
  measure(scenario, round_robin, 1000);
}

int main(int argc, char **argv) {
  // It would log a warning for each large call.
  __android_log_set_minimum_priority(ANDROID_LOG_ERROR);
  null_device = open("/dev/null", O_RDONLY);
  sem_init(&Service::batches, 0, 0);
  ProcessState::self()->startThreadPool();
  if (argc == 1) {
    require(defaultServiceManager()->addService(String16("bench"), sp<Service>::make()) == OK, "adding the service");
    puts("ready");
    fflush(stdout);
    pause();
  }
  for (int i = 1; i < argc; i++) run(argv[i]);
  _exit(0);  // The pool's threads still use the globals.
}
