// Android's libbinder doing over a socket what the generated code of IBench does.
#include <binder/Binder.h>
#include <binder/Parcel.h>
#include <binder/RpcServer.h>
#include <binder/RpcSession.h>
#include <binder/Status.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include "rounds.h"

using namespace android;

static const String16 DESCRIPTOR("io.jbinder.benchmarks.IBench");
static sp<IBinder> root;

struct Counter : BBinder {
  status_t onTransact(uint32_t, const Parcel &data, Parcel *reply, uint32_t) override {
    std::vector<uint8_t> bytes;
    if (!data.enforceInterface(DESCRIPTOR)) return BAD_TYPE;
    return data.readByteVector(&bytes) ?: binder::Status::ok().writeToParcel(reply) ?: reply->writeInt32(bytes.size());
  }
};

static void call(int, int bytes) {
  static std::vector<uint8_t> payload;
  payload.resize(bytes);
  Parcel data, reply;
  binder::Status status;
  data.markForBinder(root);
  data.writeInterfaceToken(DESCRIPTOR);
  data.writeByteVector(payload);
  require(root->transact(IBinder::FIRST_CALL_TRANSACTION, data, &reply) == OK, "calling");
  require(status.readFromParcel(reply) == OK && status.isOk() && reply.readInt32() == bytes, "the answer");
}

int main(int argc, char **argv) {
  require(argc == 3, "the arguments");
  bool tcp = is_kind(argv[2], "tcp");
  const char *path = strchr(argv[2], ':') + 1;
  unsigned port = 0;
  if (!strcmp(argv[1], "call")) {
    sp<RpcSession> session = RpcSession::make();
    status_t status = tcp ? session->setupInetClient("127.0.0.1", atoi(path)) : session->setupUnixDomainClient(path);
    require(status == OK && (root = session->getRootObject()) != nullptr, "connecting");
    run_rounds(call);
    _exit(0);
  }
  sp<RpcServer> server = RpcServer::make();
  server->setRootObject(sp<Counter>::make());
  // Android 14 sets this in its clients only, and later releases in servers too.
  server->setServerSocketModifier([tcp](base::borrowed_fd fd) {
    int on = 1;
    require(!tcp || !setsockopt(fd.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on), "TCP_NODELAY");
  });
  require((tcp ? server->setupInetServer("127.0.0.1", 0, &port) : server->setupUnixDomainServer(path)) == OK, "listening");
  announce(argv[2], port);
  server->join();
}
