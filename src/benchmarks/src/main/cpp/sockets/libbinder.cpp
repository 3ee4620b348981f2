// Android's libbinder as a side of the socket benchmark; BinderSide.java is its twin.
//   libbinder THREADS serve|call ADDRESS
// A client opens a connection for each of its server's threads, so only the row that needs several threads gets them.
#include <android/log.h>
#include <binder/RpcServer.h>
#include <binder/RpcSession.h>
#include <io/jbinder/benchmarks/sockets/BnEveryday.h>
#include <io/jbinder/benchmarks/sockets/BnListener.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <semaphore.h>

#include "rounds.h"

using namespace android;
using namespace io::jbinder::benchmarks::sockets;
using binder::Status;

struct Everyday : BnEveryday {
  sem_t posts;
  Everyday() { sem_init(&posts, 0, 0); }

  Status call(const std::vector<uint8_t> &bytes, int32_t *size) override {
    *size = bytes.size();
    return Status::ok();
  }
  Status post(const std::vector<uint8_t> &) override {
    sem_post(&posts);
    return Status::ok();
  }
  Status awaitPosts(int32_t count) override {
    while (count--) sem_wait(&posts);
    return Status::ok();
  }
  Status callBack(const sp<IListener> &listener, int32_t value, int32_t *heard) override {
    return listener->hear(value, heard);
  }
  Status echoText(const String16 &text, String16 *echo) override {
    *echo = text;
    return Status::ok();
  }
  Status echoContacts(const std::vector<Contact> &contacts, std::vector<Contact> *echo) override {
    *echo = contacts;
    return Status::ok();
  }
};

struct Listener : BnListener {
  Status hear(int32_t value, int32_t *heard) override {
    *heard = value;
    return Status::ok();
  }
};

static const char *address;
static sp<IEveryday> root;
static std::vector<uint8_t> bytes;
static String16 text;
static std::vector<Contact> contacts;

static sp<IEveryday> connect() {
  const char *place = strchr(address, ':') + 1;
  sp<RpcSession> session = RpcSession::make();
  bool tcp = is_kind(address, "tcp");
  require((tcp ? session->setupInetClient("127.0.0.1", atoi(place)) : session->setupUnixDomainClient(place)) == OK,
          "connecting");
  return interface_cast<IEveryday>(session->getRootObject());
}

static void call_on(const sp<IEveryday> &server, int size) {
  int32_t answer;
  require(server->call(bytes, &answer).isOk() && answer == size, "calling");
}

static void call(int, int size) { call_on(root, size); }

static void connect_and_call(int, int size) { call_on(connect(), size); }

static void post(int, int) {
  for (int i = 0; i < POSTS; i++) require(root->post(bytes).isOk(), "posting");
  require(root->awaitPosts(POSTS).isOk(), "awaiting the posts");
}

static void call_back(int, int size) {
  int32_t heard;
  require(root->callBack(sp<Listener>::make(), size, &heard).isOk() && heard == size, "the callback");
}

static void echo_text(int, int size) {
  String16 echo;
  require(root->echoText(text, &echo).isOk() && echo.size() == size, "the text");
}

static void echo_contacts(int, int size) {
  std::vector<Contact> echo;
  require(root->echoContacts(contacts, &echo).isOk() && echo.size() == size, "the contacts");
}

static Contact contact(int number) {
  Contact made;
  made.id = number;
  made.name = String16(("Contact number " + std::to_string(number)).c_str());
  made.address = String16(("contact." + std::to_string(number) + "@example.org").c_str());
  made.labels = {String16("family"), String16("starred")};
  made.groups.resize(8);
  made.digest.resize(16);
  return made;
}

static work_t prepare(const char *work, int size) {
  bytes.resize(size);
  if (!strcmp(work, "TEXT")) {
    text = String16(std::string(size, 'x').c_str());
    return echo_text;
  }
  if (!strcmp(work, "CONTACTS")) {
    contacts.clear();
    for (int i = 0; i < size; i++) contacts.push_back(contact(i));
    return echo_contacts;
  }
  if (!strcmp(work, "ONEWAY")) return post;
  if (!strcmp(work, "CALLBACK")) return call_back;
  return !strcmp(work, "CONNECT") ? connect_and_call : call;
}

int main(int argc, char **argv) {
  require(argc == 4, "the arguments");
  // It would log the end of each session.
  __android_log_set_minimum_priority(ANDROID_LOG_WARN);
  address = argv[3];
  if (!strcmp(argv[2], "call")) {
    root = connect();
    run_rounds(prepare);
    _exit(0);
  }
  bool tcp = is_kind(address, "tcp");
  unsigned port = 0;
  sp<RpcServer> server = RpcServer::make();
  server->setMaxThreads(atoi(argv[1]));
  server->setRootObject(sp<Everyday>::make());
  // Android 14 sets this in its clients only, and later releases in servers too.
  server->setServerSocketModifier([tcp](base::borrowed_fd fd) {
    int on = 1;
    require(!tcp || !setsockopt(fd.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on), "TCP_NODELAY");
  });
  const char *path = strchr(address, ':') + 1;
  require((tcp ? server->setupInetServer("127.0.0.1", 0, &port) : server->setupUnixDomainServer(path)) == OK, "listening");
  announce(address, port);
  server->join();
}
