// The interface jbinder.test.IInterop, written by hand on Android's libbinder. Interop.java is its Java twin.
#pragma once
#include <binder/Binder.h>
#include <binder/IPCThreadState.h>
#include <binder/IResultReceiver.h>
#include <binder/IServiceManager.h>
#include <binder/IShellCallback.h>
#include <binder/Parcel.h>
#include <binder/ParcelFileDescriptor.h>
#include <binder/ProcessState.h>
#include <binder/Status.h>
#if ANDROID_RELEASE >= 11
#include <binder/Stability.h>
#endif
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

using namespace android;
using binder::Status;

#define CHECK(condition) \
  if (!(condition)) throw std::runtime_error("line " + std::to_string(__LINE__) + ": " #condition)
#define CHECK_OK(call)                  \
  if (status_t failure = (call))        \
  throw std::runtime_error("line " + std::to_string(__LINE__) + ": status " + std::to_string(failure) + ": " #call)

enum Code : uint32_t {
  ADD = 1, VALUES, ECHO_BINDER, NEST, FILL_PIPE, OPEN_PIPE, THROW, FAIL, NOTE, NOTES, REVERSE, WATCH, DIE, CALLER,
  MAKE_BINDER, DESCRIBE_BINDER
};

inline const String16 kDescriptor(u"jbinder.test.IInterop");
inline const std::string kPipeText = "through the pipe";

inline void say(const std::string& line) { dprintf(STDOUT_FILENO, "%s\n", line.c_str()); }

inline std::string utf8(const String16& text) { return String8(text).c_str(); }

inline std::string readToEnd(int fd) {
  std::string text;
  char piece[256];
  for (ssize_t size; (size = read(fd, piece, sizeof piece)) > 0;) text.append(piece, size);
  return text;
}

struct Pipe {
  base::unique_fd in, out;
  Pipe() { CHECK(base::Pipe(&in, &out)); }
};

struct Point : Parcelable {
  int32_t x = 0;
  int64_t y = 0;
  Point() = default;
  Point(int32_t x, int64_t y) : x(x), y(y) {}
  bool operator==(const Point& other) const { return x == other.x && y == other.y; }
  status_t writeToParcel(Parcel* out) const override { return out->writeInt32(x) ?: out->writeInt64(y); }
  status_t readFromParcel(const Parcel* in) override { return in->readInt32(&x) ?: in->readInt64(&y); }
};

// One value of every type. Each language holds its own copy, so that neither can pass by echoing bytes.
struct Values {
  String16 text{u"h\u00e9llo \U0001F600"};
  std::vector<int8_t> bytes{1, -2, 3, -4, 5};
  std::vector<bool> booleans{true, false, true};
  std::vector<char16_t> chars{u'a', 0xfffe, u'c'};
  std::vector<int32_t> ints{INT32_MIN, 0, INT32_MAX};
  std::vector<int64_t> longs{INT64_MIN, 0x0102030405060708};
  std::vector<float> floats{-1.5f, 3.4e38f};
  std::vector<double> doubles{2.5e-300, -7.25};
  std::vector<String16> strings{String16(u"one"), String16(u""), String16(u"four")};
  std::vector<Point> points{{1, -2}, {3, 1LL << 40}};

  void write(Parcel& out) const {
    CHECK_OK(out.writeBool(true));
    CHECK_OK(out.writeByte(-128));
    CHECK_OK(out.writeChar(0xfffe));
    CHECK_OK(out.writeInt32(-123456789));
    CHECK_OK(out.writeInt64(0x1122334455667788));
    CHECK_OK(out.writeFloat(1.25f));
    CHECK_OK(out.writeDouble(-2.5e100));
    CHECK_OK(out.writeString16(text));
    CHECK_OK(out.writeString16(String16(u"")));
    CHECK_OK(out.writeString16(std::unique_ptr<String16>()));
    CHECK_OK(out.writeString8(String8(text)));
    CHECK_OK(out.writeString8(String8("")));
    CHECK_OK(out.writeByteVector(bytes));
    CHECK_OK(out.writeByteVector(std::vector<int8_t>()));
    CHECK_OK(out.writeByteVector(std::unique_ptr<std::vector<int8_t>>()));
    CHECK_OK(out.writeBoolVector(booleans));
    CHECK_OK(out.writeCharVector(chars));
    CHECK_OK(out.writeInt32Vector(ints));
    CHECK_OK(out.writeInt32Vector(std::vector<int32_t>()));
    CHECK_OK(out.writeInt32Vector(std::unique_ptr<std::vector<int32_t>>()));
    CHECK_OK(out.writeInt64Vector(longs));
    CHECK_OK(out.writeFloatVector(floats));
    CHECK_OK(out.writeDoubleVector(doubles));
    CHECK_OK(out.writeString16Vector(strings));
    CHECK_OK(out.writeParcelable(points[1]));
    CHECK_OK(out.writeNullableParcelable(std::unique_ptr<Point>()));
    CHECK_OK(out.writeParcelableVector(points));
    CHECK_OK(out.writeStrongBinder(nullptr));
    CHECK_OK(out.writeInt32(0x600d));
  }

#define NEXT(reader, ...)          \
  {                                \
    auto expected = __VA_ARGS__;   \
    decltype(expected) found{};    \
    CHECK_OK(in.reader(&found));   \
    CHECK(found == expected);      \
  }

  void expect(const Parcel& in) const {
    NEXT(readBool, true)
    NEXT(readByte, int8_t(-128))
    NEXT(readChar, char16_t(0xfffe))
    NEXT(readInt32, -123456789)
    NEXT(readInt64, int64_t(0x1122334455667788))
    NEXT(readFloat, 1.25f)
    NEXT(readDouble, -2.5e100)
    NEXT(readString16, text)
    NEXT(readString16, String16(u""))
    NEXT(readString16, std::unique_ptr<String16>())
    NEXT(readString8, String8(text))
    NEXT(readString8, String8(""))
    NEXT(readByteVector, bytes)
    NEXT(readByteVector, std::vector<int8_t>())
    NEXT(readByteVector, std::unique_ptr<std::vector<int8_t>>())
    NEXT(readBoolVector, booleans)
    NEXT(readCharVector, chars)
    NEXT(readInt32Vector, ints)
    NEXT(readInt32Vector, std::vector<int32_t>())
    NEXT(readInt32Vector, std::unique_ptr<std::vector<int32_t>>())
    NEXT(readInt64Vector, longs)
    NEXT(readFloatVector, floats)
    NEXT(readDoubleVector, doubles)
    NEXT(readString16Vector, strings)
    NEXT(readParcelable, points[1])
    NEXT(readParcelable, std::unique_ptr<Point>())
    NEXT(readParcelableVector, points)
    NEXT(readNullableStrongBinder, sp<IBinder>())
    NEXT(readInt32, 0x600d)
    CHECK(in.dataAvail() == 0);
  }
};

// One call: fill `data`, then use one of the ways to send it.
struct Call {
  sp<IBinder> target;
  uint32_t code;
  Parcel data, reply;

  Call(const sp<IBinder>& target, uint32_t code) : target(target), code(code) {
#if ANDROID_RELEASE >= 13
    data.markForBinder(target);
#endif
    data.writeInterfaceToken(kDescriptor);
  }

  status_t send(uint32_t flags = 0) { return target->transact(code, data, &reply, flags); }

  Status outcome() {
    CHECK_OK(send());
    Status status;
    CHECK_OK(status.readFromParcel(reply));
    return status;
  }

  const Parcel& result() {
    Status status = outcome();
    if (!status.isOk()) throw std::runtime_error(status.toString8().c_str());
    return reply;
  }
};

inline int32_t nest(const sp<IBinder>& target, const sp<IBinder>& callback, int32_t depth) {
  Call call(target, NEST);
  call.data.writeStrongBinder(callback);
  call.data.writeInt32(depth);
  return call.result().readInt32();
}

struct Obituary : IBinder::DeathRecipient {
  std::string line;
  explicit Obituary(std::string line) : line(line) {}
  void binderDied(const wp<IBinder>&) override { say(line); }
};

// Prints `line` when `binder` dies.
inline void watch(const sp<IBinder>& binder, const std::string& line) {
  auto kept = new std::pair<sp<IBinder>, sp<Obituary>>(binder, new Obituary(line));  // libbinder holds neither.
  CHECK_OK(binder->linkToDeath(kept->second));
}

class Interop : public BBinder {
 public:
  std::atomic<int> nested{0};

  const String16& getInterfaceDescriptor() const override { return kDescriptor; }

  status_t dump(int fd, const Vector<String16>& args) override {
    dprintf(fd, "dump of C++:");
    for (const String16& arg : args) dprintf(fd, " [%s]", utf8(arg).c_str());
    return OK;
  }

 protected:
  status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
    if (code == SHELL_COMMAND_TRANSACTION) return shell(data);
    if (code < ADD || code > DESCRIBE_BINDER) return BBinder::onTransact(code, data, reply, flags);
    if (!data.enforceInterface(kDescriptor)) return BAD_TYPE;
    if (code == FAIL) return data.readInt32();
    if (code == THROW) return exception(data.readInt32()).writeToParcel(reply);
    try {
      CHECK_OK(Status::ok().writeToParcel(reply));
      serve(code, data, *reply);
      return OK;
    } catch (const std::runtime_error& failure) {
      reply->setDataSize(0);
      return Status::fromExceptionCode(Status::EX_ILLEGAL_STATE, failure.what()).writeToParcel(reply);
    }
  }

 private:
  std::atomic<int> notes{0};

  static Status exception(int32_t code) {
    return code == Status::EX_SERVICE_SPECIFIC ? Status::fromServiceSpecificError(42, "asked for")
                                               : Status::fromExceptionCode(code, "asked for");
  }

  // Copies its input to its output, lists its arguments on the error stream, and exits with their number.
  static status_t shell(const Parcel& data) {
    int in = data.readFileDescriptor(), out = data.readFileDescriptor(), err = data.readFileDescriptor();
    int32_t count = data.readInt32();
    for (int i = 0; i < count; i++) dprintf(err, "[%s]", utf8(data.readString16()).c_str());
    dprintf(out, "%s", readToEnd(in).c_str());
    sp<IBinder> callback;
    sp<IResultReceiver> receiver;
    if (status_t failure = data.readNullableStrongBinder(&callback) ?: data.readStrongBinder(&receiver)) return failure;
    receiver->send(count);
    return OK;
  }

  void serve(uint32_t code, const Parcel& data, Parcel& reply) {
    switch (code) {
      case ADD: {
        int32_t first = data.readInt32();
        reply.writeInt32(first + data.readInt32());
        break;
      }
      case VALUES:
        Values().expect(data);
        Values().write(reply);
        break;
      case ECHO_BINDER: {
        sp<IBinder> binder;
        CHECK_OK(data.readNullableStrongBinder(&binder));
        reply.writeStrongBinder(binder);
        reply.writeBool(binder.get() == this);
        break;
      }
      case NEST: {
        nested++;
        sp<IBinder> other = data.readStrongBinder();
        int32_t depth = data.readInt32();
        reply.writeInt32(depth == 0 ? 0 : nest(other, this, depth - 1) + 1);
        break;
      }
      case FILL_PIPE:
        dprintf(data.readFileDescriptor(), "%s", kPipeText.c_str());
        break;
      case OPEN_PIPE: {
        Pipe pipe;
        dprintf(pipe.out.get(), "%s", kPipeText.c_str());
        CHECK_OK(reply.writeParcelable(os::ParcelFileDescriptor(std::move(pipe.in))));
        break;
      }
      case NOTE: {
        int next = data.readInt32();  // The count stops at the first that is out of order.
        notes.compare_exchange_strong(next, next + 1);
        break;
      }
      case NOTES:
        reply.writeInt32(notes);
        break;
      case REVERSE: {
        std::vector<uint8_t> bytes;
        CHECK_OK(data.readByteVector(&bytes));
        std::reverse(bytes.begin(), bytes.end());
        CHECK_OK(reply.writeByteVector(bytes));
        break;
      }
      case WATCH:
        watch(data.readStrongBinder(), "client died");
        break;
      case DIE:
        raise(SIGKILL);
        break;
      case CALLER:
        reply.writeInt32(IPCThreadState::self()->getCallingPid());
        reply.writeInt32(IPCThreadState::self()->getCallingUid());
        reply.writeInt32(IPCThreadState::self()->getCallingWorkSourceUid());
        break;
#if ANDROID_RELEASE >= 11
      case MAKE_BINDER: {
        sp<IBinder> made = new Interop;
        if (data.readBool()) {
          internal::Stability::markVintf(made.get());
        } else {
          internal::Stability::markVndk(made.get());
        }
        reply.writeStrongBinder(made);
        break;
      }
      case DESCRIBE_BINDER: {
        sp<IBinder> binder;
        CHECK_OK(data.readStrongBinder(&binder));
        reply.writeUtf8AsUtf16(internal::Stability::debugToString(binder));
        break;
      }
#endif
    }
  }
};
