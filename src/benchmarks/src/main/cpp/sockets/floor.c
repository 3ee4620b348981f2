// The least that a call over a stream socket can cost: one write and one blocking read on each side, and no library.
// A request starts with its own size, and the answer is that size.
//   floor one|many serve|call ADDRESS
// With "many", each connection has a thread. "one" starts none, because a second thread makes system calls dearer.
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdint.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "rounds.h"

static _Thread_local int32_t message[1 << 16];
static int peers[MOST_CLIENTS];

static void call(int client, int bytes) {
  int32_t answer;
  message[0] = bytes;
  require(send(peers[client], message, bytes, 0) == bytes, "sending");
  require(recv(peers[client], &answer, 4, MSG_WAITALL) == 4 && answer == bytes, "the answer");
}

static work_t prepare(const char *work, int bytes) { return call; }

static void *serve(void *connection) {
  int peer = *(int *)connection;
  for (ssize_t got; (got = recv(peer, message, sizeof message, 0)) >= 4;) {
    ssize_t rest = message[0] - got;
    require(rest == 0 || recv(peer, (char *)message + got, rest, MSG_WAITALL) == rest, "receiving");
    require(send(peer, message, 4, 0) == 4, "answering");
  }
  return NULL;
}

static int open_socket(int family) {
  int fd = socket(family, SOCK_STREAM, 0), on = 1;
  // An accepted socket inherits the option.
  require(family != AF_INET || !setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on), "TCP_NODELAY");
  return fd;
}

int main(int argc, char **argv) {
  require(argc == 4, "the arguments");
  int clients = strcmp(argv[1], "many") ? 1 : MOST_CLIENTS, tcp = is_kind(argv[3], "tcp");
  struct sockaddr_in inet = {AF_INET, htons(number_of(argv[3])), {htonl(INADDR_LOOPBACK)}};
  struct sockaddr_un file = {AF_UNIX};
  snprintf(file.sun_path, sizeof file.sun_path, "%s", strchr(argv[3], ':') + 1);
  struct sockaddr *address = tcp ? (struct sockaddr *)&inet : (struct sockaddr *)&file;
  socklen_t size = tcp ? sizeof inet : sizeof file;

  if (!strcmp(argv[2], "call")) {
    for (int i = 0; i < clients; i++) {
      peers[i] = open_socket(address->sa_family);
      require(!connect(peers[i], address, size), "connecting");
    }
    run_rounds(prepare);
    return 0;
  }
  int listener = open_socket(address->sa_family);
  require(!bind(listener, address, size) && !listen(listener, clients), "listening");
  require(!getsockname(listener, address, &size), "learning the port");
  announce(argv[3], tcp ? ntohs(inet.sin_port) : 0);
  for (int i = 0; i < clients; i++) {
    pthread_t thread;
    require((peers[i] = accept(listener, NULL, NULL)) >= 0, "accepting");
    require(i == 0 || !pthread_create(&thread, NULL, serve, &peers[i]), "starting a thread");
  }
  serve(peers);
}
