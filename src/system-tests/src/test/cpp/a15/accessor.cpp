// accessor PATH: serves an IInterop on that Unix socket, and registers an IAccessor that hands out connections to it.
// This libbinder has the interface and its client, but no accessor of its own.
#include <android/os/BnAccessor.h>
#include <binder/RpcServer.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "../interop.h"

struct Accessor : os::BnAccessor {
  sockaddr_un address{.sun_family = AF_UNIX};

  Status addConnection(os::ParcelFileDescriptor* out) override {
    binder::unique_fd connection(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
    CHECK(connect(connection.get(), reinterpret_cast<sockaddr*>(&address), sizeof address) == 0);
    *out = os::ParcelFileDescriptor(std::move(connection));
    return Status::ok();
  }
};

int main(int, char** argv) {
  sp<RpcServer> server = RpcServer::make();
  server->setRootObject(sp<Interop>::make());
  CHECK_OK(server->setupUnixDomainServer(argv[1]));
  server->start();
  auto accessor = sp<Accessor>::make();
  strncpy(accessor->address.sun_path, argv[1], sizeof accessor->address.sun_path - 1);
  CHECK_OK(defaultServiceManager()->addService(String16("accessor"), accessor));
  say("serving");
  IPCThreadState::self()->joinThreadPool();
}
