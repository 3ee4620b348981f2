// rpc_peer serve|call ADDRESS VERSION [KEY CERTIFICATE TRUSTED]: libbinder's end of IInterop over a socket.
// ADDRESS is unix:PATH, tcp:PORT on 127.0.0.1, or vsock:PORT on the loopback. With the three PEM files it speaks TLS.
// The server prints "serving PORT". The client runs the checks named on standard input, as interop_client does.
// The roles serve-load and load are the same for the traffic in load.h, whose lines are NAME INCOMING CONNECTIONS COUNT.
#include <android-base/file.h>
#include <binder/RpcServer.h>
#include <binder/RpcSession.h>
#include <binder/RpcTlsTestUtils.h>
#include <binder/RpcTlsUtils.h>
#include <binder/RpcTransportRaw.h>
#include <binder/RpcTransportTls.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include <iostream>
#include <map>

#include "../interop_checks.h"
#include "load.h"

using Descriptors = RpcSession::FileDescriptorTransportMode;

static constexpr unsigned kVsockLoopback = 1;
static std::string kind, place;

static std::vector<uint8_t> bytesOf(const char* file) {
  std::string text;
  CHECK(base::ReadFileToString(file, &text));
  return {text.begin(), text.end()};
}

static std::unique_ptr<RpcTransportCtxFactory> tls(char** files) {
  auto trust = std::make_shared<RpcCertificateVerifierSimple>();
  CHECK_OK(trust->addTrustedPeerCertificate(RpcCertificateFormat::PEM, bytesOf(files[2])));
  return RpcTransportCtxFactoryTls::make(
      trust, std::make_unique<RpcAuthPreSigned>(deserializeUnencryptedPrivatekey(bytesOf(files[0]), RpcKeyFormat::PEM),
                                                deserializeCertificate(bytesOf(files[1]), RpcCertificateFormat::PEM)));
}

template <typename Root>
static void serve(const sp<RpcServer>& server, int version) {
  CHECK(server->setProtocolVersion(version));
  server->setMaxThreads(4);
  server->setSupportedFileDescriptorTransportModes({Descriptors::NONE, Descriptors::UNIX});
  server->setPerSessionRootObject([](auto...) { return sp<Root>::make(); });
  unsigned port = atoi(place.c_str());
  if (kind == "unix") {
    CHECK_OK(server->setupUnixDomainServer(place.c_str()));
  } else if (kind == "vsock") {
    CHECK_OK(server->setupVsockServer(kVsockLoopback, port));
  } else {
    // Without it, each reply of this release waits 40 ms for an acknowledgement.
    server->setServerSocketModifier([](base::borrowed_fd fd) {
      int on = 1;
      CHECK(setsockopt(fd.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) == 0);
    });
    CHECK_OK(server->setupInetServer("127.0.0.1", port, &port));
  }
  say("serving " + std::to_string(port));
  server->join();
}

static void basics() { CHECK(service->pingBinder() == OK && service->getInterfaceDescriptor() == kDescriptor); }

// Nearly the 100,000 bytes that this release takes.
static void large() {
  std::vector<uint8_t> sent(99'000), returned;
  for (size_t i = 0; i < sent.size(); i++) sent[i] = i * 7 % 253;
  Call call(service, REVERSE);
  call.data.writeByteVector(sent);
  CHECK_OK(call.result().readByteVector(&returned));
  std::reverse(sent.begin(), sent.end());
  CHECK(returned == sent);
}

// Prints the pid and uid that the server sees, or what it threw.
static void caller() {
  Call call(service, CALLER);
  int32_t pid = call.result().readInt32();
  say("seen as " + std::to_string(pid) + " " + std::to_string(call.reply.readInt32()));
}

static void watching() {
  watch(service, "service died");
  Call call(service, WATCH);
  call.data.writeStrongBinder(new Interop);
  call.result();
}

static void connect(const sp<RpcSession>& session, int version, int incoming) {
  CHECK(session->setProtocolVersion(version));
  session->setMaxIncomingThreads(incoming);
  unsigned port = atoi(place.c_str());
  CHECK_OK(kind == "unix"    ? session->setupUnixDomainClient(place.c_str())
           : kind == "vsock" ? session->setupVsockClient(kVsockLoopback, port)
                             : session->setupInetClient("127.0.0.1", port));
}

static void callLoad(int version) {
  auto open = [version](int incoming, int connections) {
    sp<RpcSession> session = RpcSession::make();
    session->setMaxOutgoingConnections(connections);
    connect(session, version, incoming);
    return session;
  };
  std::string name;
  for (int incoming, connections, count; std::cin >> name >> incoming >> connections >> count;) {
    try {
      say(name + ": " + load::run(open, name, incoming, connections, count));
    } catch (const std::exception& failure) {
      say(name + ": " + failure.what());
      _exit(1);
    }
  }
}

static void call(const sp<RpcSession>& session, int version, bool descriptors) {
  if (descriptors) session->setFileDescriptorTransportMode(Descriptors::UNIX);
  connect(session, version, 1);
  service = session->getRootObject();
  CHECK(service != nullptr);
  say("speaking " + std::to_string(*session->getProtocolVersion()));
  const std::map<std::string, void (*)()> checks{
      {"basics", basics}, {"values", values}, {"binders", binders}, {"nesting", nesting},       {"pipes", pipes},
      {"oneway", oneway}, {"large", large},   {"caller", caller},   {"exceptions", exceptions}, {"watching", watching},
  };
  for (std::string name; std::getline(std::cin, name);) {
    std::string outcome = "ok";
    try {
      checks.at(name)();
    } catch (const std::exception& failure) {
      outcome = failure.what();
    }
    say(name + ": " + outcome);
  }
}

int main(int argc, char** argv) try {
  CHECK(argc == 4 || argc == 7);
  signal(SIGPIPE, SIG_IGN);
  std::string address = argv[2];
  kind = address.substr(0, address.find(':'));
  place = address.substr(kind.size() + 1);
  int version = atoi(argv[3]);
  auto transport = argc == 7 ? tls(argv + 4) : RpcTransportCtxFactoryRaw::make();
  if (argv[1] == std::string("serve")) {
    serve<Interop>(RpcServer::make(std::move(transport)), version);
  } else if (argv[1] == std::string("serve-load")) {
    serve<load::Hub>(RpcServer::make(std::move(transport)), version);
  } else if (argv[1] == std::string("load")) {
    callLoad(version);
  } else {
    call(RpcSession::make(std::move(transport)), version, kind == "unix" && argc == 4);
  }
  _exit(0);
} catch (const std::exception& failure) {
  say(std::string("gave up: ") + failure.what());
  _exit(1);
}
