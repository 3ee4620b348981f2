// The traffic of LibbinderLoadTest, on libbinder. Hub.java and LoadClient.java are its Java twins, and explain the calls.
#pragma once
#include <binder/RpcSession.h>

#include <chrono>
#include <future>
#include <map>
#include <mutex>
#include <random>
#include <thread>

#include "../interop.h"

namespace load {
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

enum Code : uint32_t { FETCH = 1, NOTE, REPORT, PASS, RELAY, SLEEP };
constexpr int32_t kFresh = -1;

struct Tally {
  int64_t ran = 0, sum = 0, swapped = 0;
};

inline std::mutex lock;
inline Tally tally;
inline std::atomic<int> liveCallbacks, relaysEnded;

inline status_t send(const sp<IBinder>& target, uint32_t code, const sp<IBinder>& binder,
                     std::initializer_list<int32_t> words, Parcel* reply) {
  Parcel data;
  data.markForBinder(target);
  if (code == PASS || code == RELAY) data.writeStrongBinder(binder);
  for (int32_t word : words) data.writeInt32(word);
  return target->transact(code, data, reply, reply ? 0 : IBinder::FLAG_ONEWAY);
}

inline sp<IBinder> makeCallback();

class Hub : public BBinder {
  std::map<int32_t, sp<IBinder>> kept;
  std::map<int32_t, int32_t> latest;

  status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
    sp<IBinder> passed = code == PASS || code == RELAY ? data.readStrongBinder() : nullptr;
    int32_t word = code < FETCH || code > SLEEP || code == REPORT ? 0 : data.readInt32();
    switch (code) {
      case FETCH: {
        std::lock_guard held(lock);
        sp<IBinder> fresh = sp<Hub>::make();
        return reply->writeStrongBinder(word == kFresh ? fresh : kept.try_emplace(word, fresh).first->second);
      }
      case NOTE: {
        int32_t number = data.readInt32(), micros = data.readInt32();
        if (micros) usleep(micros);
        std::lock_guard held(lock);
        tally.ran++;
        tally.sum += number;
        tally.swapped += number <= latest[word];
        latest[word] = number;
        return OK;
      }
      case REPORT: {
        std::lock_guard held(lock);
        return reply->writeInt64(tally.ran) ?: reply->writeInt64(tally.sum) ?: reply->writeInt64(tally.swapped);
      }
      case PASS:
        return word ? passed->pingBinder() : OK;
      case RELAY:
        if (word > 0) return send(passed, RELAY, makeCallback(), {word - 1}, nullptr);
        relaysEnded++;
        return OK;
      case SLEEP:
        return usleep(word);
      default:
        return BBinder::onTransact(code, data, reply, flags);
    }
  }
};

struct Callback : Hub {
  Callback() { liveCallbacks++; }
  ~Callback() { liveCallbacks--; }
};

inline sp<IBinder> makeCallback() { return sp<Callback>::make(); }

inline void inThreads(int count, const std::function<void(int)>& work) {
  std::vector<std::future<void>> running;
  for (int i = 0; i < count; i++) running.push_back(std::async(std::launch::async, work, i));
  for (auto& thread : running) thread.get();
}

class Client {
  sp<IBinder> root, fetched[8];
  Tally before;
  std::atomic<int64_t> sent{0}, sum{0};
  std::atomic<int> relays{0};

  Tally report() {
    Parcel reply;
    CHECK_OK(send(root, REPORT, nullptr, {}, &reply));
    return {reply.readInt64() - before.ran, reply.readInt64() - before.sum, reply.readInt64() - before.swapped};
  }

  // Gives up when the count has not fallen for a while. Asking is also what makes libbinder read a DEC_STRONG.
  void awaitNone(const std::string& what, const std::function<int64_t(const Tally&)>& count) {
    auto changed = Clock::now();
    for (int64_t least = INT64_MAX, left; (left = count(report())) != 0; std::this_thread::sleep_for(2ms)) {
      if (left < least) least = left, changed = Clock::now();
      if (Clock::now() - changed > 10s) throw std::runtime_error(std::to_string(left) + " " + what);
    }
  }

 public:
  explicit Client(const sp<RpcSession>& session) : root(session->getRootObject()) {
    CHECK(root != nullptr);
    before = report();
    relaysEnded = 0;
  }

  void refetch(int32_t object, int32_t thread, int32_t& number, int calls, int32_t micros = 0) {
    Parcel reply;
    CHECK_OK(send(root, FETCH, nullptr, {object}, &reply));
    // libbinder 14 crashes if it reads an address whose proxy another of its threads is destroying. So the last proxy is
    // dropped here, and only if libbinder has let go of it too. The server has by then sent the object again.
    sp<IBinder>& last = fetched[thread];
    if (last != nullptr && last->getStrongCount() == 1) last = nullptr;
    sp<IBinder> target = reply.readStrongBinder();
    CHECK(target != nullptr);
    if (object != kFresh) last = target;
    for (int i = 0; i < calls; i++) {
      CHECK_OK(send(target, NOTE, nullptr, {thread, ++number, micros}, nullptr));
      sent++;
      sum += number;
    }
  }

  void pass(bool oneway) {
    Parcel reply;
    CHECK_OK(send(root, PASS, makeCallback(), {!oneway}, oneway ? nullptr : &reply));
  }

  void relay() {
    CHECK_OK(send(root, RELAY, makeCallback(), {5}, nullptr));
    relays++;
  }

  // Returns how many calls ran out of order.
  int64_t settle() {
    awaitNone("of " + std::to_string(sent) + " one-way calls have not run", [&](auto& now) { return sent - now.ran; });
    awaitNone("relays have not ended", [&](auto&) { return relays - relaysEnded; });
    awaitNone("callbacks are still alive", [&](auto&) { return liveCallbacks.load(); });
    Tally end = report();
    CHECK(end.ran == sent && end.sum == sum);
    return end.swapped;
  }
};

using Connect = std::function<sp<RpcSession>(int incoming, int connections)>;

inline void soak(const Connect& connect, int seconds) {
  static unsigned seed;
  for (auto end = Clock::now() + seconds * 1s; Clock::now() < end; seed += 4) {
    int incoming = seed / 4 % 3;
    sp<RpcSession> session = connect(incoming, 4);
    {
      Client client(session);
      inThreads(4, [&](int thread) {
        std::minstd_rand random(seed + thread + 1);
        int32_t number = 0;
        for (int step = 0; step < 200; step++) {
          int choice = random() % 10;
          if (choice < 6) client.refetch(choice < 4 ? thread : kFresh, thread, number, 1 + random() % 3);
          else if (choice < 9 || incoming == 0) client.pass(choice % 2);
          else client.relay();
        }
      });
      client.settle();
    }
    CHECK(session->shutdownAndWait(true));
  }
}

// Runs one line of LibbinderLoadTest, and returns what to print.
inline std::string run(const Connect& connect, const std::string& name, int incoming, int connections, int count) {
  if (name == "soak") return soak(connect, count), "ok";
  // Kept, since a session that ends may make libbinder abort over what has failed here.
  auto client = new Client(*new sp<RpcSession>(connect(incoming, connections)));
  if (name == "burst") {
    int32_t number = 0;
    client->refetch(0, 0, number, count, 1000);
    _exit(0);
  }
  inThreads(8, [&](int thread) {
    int32_t number = 0;
    for (int round = 0; round < count; round++) {
      if (name == "callbacks") client->pass(round % 2);
      else client->refetch(name == "fresh" ? kFresh : thread, thread, number, 1 + round % 3);
    }
  });
  return "ok, " + std::to_string(client->settle()) + " swapped";
}
}  // namespace load
