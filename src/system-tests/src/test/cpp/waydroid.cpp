// waydroid LIFE: Android's side of Waydroid, with its parcels written by hand. It serves the platform, and calls the host's
// clipboard and notifications until it is killed. It prints what the host has accepted, and what it has from the host.
#include <binder/IPCThreadState.h>
#include <binder/IServiceManager.h>
#include <binder/Parcel.h>
#include <binder/ProcessState.h>
#include <unistd.h>

#include <string>

using namespace android;

static std::string life;

// One write, so that a kill cannot leave half a line.
static void say(std::string line) {
  line += "\n";
  if (write(STDOUT_FILENO, line.data(), line.size()) < 0) _exit(1);
}

static void require(bool holds, const std::string& what) {
  if (holds) return;
  say("wrong: " + what);
  _exit(1);
}

static String16 wide(const std::string& text) { return String16(text.c_str()); }

static std::string readText(const Parcel& parcel) { return String8(parcel.readString16()).c_str(); }

struct Platform : BBinder {
  status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t) override {
    if (code != 1 && code != 7) return UNKNOWN_TRANSACTION;
    require(data.enforceInterface(wide("lineageos.waydroid.IPlatform")), "the platform's token");
    reply->writeInt32(0);
    if (code == 1) reply->writeString16(wide(life));
    else say("launched " + readText(data));
    return OK;
  }
};

struct Listener : BBinder {
  status_t onTransact(uint32_t code, const Parcel& data, Parcel*, uint32_t flags) override {
    require(code == 1 && (flags & FLAG_ONEWAY), "the listener's call");
    require(data.enforceInterface(wide("lineageos.waydroid.INotifications.INotificationCallback")), "its token");
    std::string id = std::to_string(data.readInt32());
    say("action " + id + " " + readText(data));
    return OK;
  }
};

struct Call {
  Parcel data, reply;

  explicit Call(const std::string& interface) { data.writeInterfaceToken(wide("lineageos.waydroid." + interface)); }

  Parcel& send(const sp<IBinder>& target, uint32_t code) {
    require(target->transact(code, data, &reply) == OK && reply.readInt32() == 0, "call " + std::to_string(code));
    return reply;
  }

  template <typename Fields>
  void writeParcelable(Fields write) {
    data.writeInt32(1);
    size_t start = data.dataPosition();
    data.writeInt32(0);
    write();
    size_t end = data.dataPosition();
    data.setDataPosition(start);
    data.writeInt32(end - start);
    data.setDataPosition(end);
  }
};

static sp<IBinder> find(const char* name) {
  for (;; usleep(20'000)) {
    if (sp<IBinder> found = defaultServiceManager()->checkService(String16(name))) return found;
  }
}

static void copyAndPaste(const sp<IBinder>& clipboard, const std::string& text) {
  Call copy("IClipboard"), paste("IClipboard");
  copy.data.writeString16(wide(text));
  copy.send(clipboard, 1);
  require(readText(paste.send(clipboard, 2)) == text, "the pasted text");
}

static void notify(const sp<IBinder>& notifications, const std::string& summary) {
  Call call("INotifications");
  Parcel& data = call.data;
  data.writeInt32(0);
  for (const std::string& text : {std::string("Mail"), std::string("org.mail"), summary, std::string("body")}) {
    data.writeString16(wide(text));
  }
  data.writeInt32(1);
  call.writeParcelable([&] {
    data.writeString16(wide("reply"));
    data.writeString16(wide("Reply"));
  });
  call.writeParcelable([&] {
    for (int word : {1, 1, 4, 1}) data.writeInt32(word);
    data.writeByteVector(std::vector<uint8_t>{1, 2, 3, 4});
  });
  data.writeString16(wide("email"));
  for (int word : {0, -1, 0, 1, 2}) data.writeInt32(word);
  say("notification " + std::to_string(call.send(notifications, 2).readInt32()) + " from Mail: " + summary);
}

int main(int, char** arguments) {
  life = arguments[1];
  ProcessState::self()->startThreadPool();
  sp<IBinder> clipboard = find("waydroidclipboard"), notifications = find("waydroidnotifications");
  Call listen("INotifications");
  listen.data.writeStrongBinder(sp<Listener>::make());
  listen.send(notifications, 1);
  require(defaultServiceManager()->addService(wide("waydroidplatform"), sp<Platform>::make()) == OK, "the add");
  for (int i = 0;; i++, usleep(2000)) {
    std::string text = life + "/" + std::to_string(i);
    copyAndPaste(clipboard, text);
    notify(notifications, text);
  }
}
