// The least that a call over a stream socket can cost: one write and one blocking read on each side, and no library.
// A request starts with its own size, and the answer is that size.
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdint.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "rounds.h"

static int32_t message[1 << 16];
static int peer;

static void call(int bytes) {
  int32_t answer;
  message[0] = bytes;
  require(send(peer, message, bytes, 0) == bytes, "sending");
  require(recv(peer, &answer, 4, MSG_WAITALL) == 4 && answer == bytes, "the answer");
}

static void serve(void) {
  for (ssize_t got; (got = recv(peer, message, sizeof message, 0)) >= 4;) {
    ssize_t rest = message[0] - got;
    require(rest == 0 || recv(peer, (char *)message + got, rest, MSG_WAITALL) == rest, "receiving");
    require(send(peer, message, 4, 0) == 4, "answering");
  }
}

int main(int argc, char **argv) {
  require(argc == 3, "the arguments");
  int tcp = is_kind(argv[2], "tcp"), on = 1;
  struct sockaddr_in inet = {AF_INET, htons(number_of(argv[2])), {htonl(INADDR_LOOPBACK)}};
  struct sockaddr_un file = {AF_UNIX};
  snprintf(file.sun_path, sizeof file.sun_path, "%s", strchr(argv[2], ':') + 1);
  struct sockaddr *address = tcp ? (struct sockaddr *)&inet : (struct sockaddr *)&file;
  socklen_t size = tcp ? sizeof inet : sizeof file;

  peer = socket(address->sa_family, SOCK_STREAM, 0);
  // An accepted socket inherits the option.
  require(!tcp || !setsockopt(peer, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on), "TCP_NODELAY");
  if (!strcmp(argv[1], "call")) {
    require(!connect(peer, address, size), "connecting");
    run_rounds(call);
    return 0;
  }
  require(!bind(peer, address, size) && !listen(peer, 1) && !getsockname(peer, address, &size), "listening");
  announce(argv[2], tcp ? ntohs(inet.sin_port) : 0);
  require((peer = accept(peer, NULL, NULL)) >= 0, "accepting");
  serve();
}
