// How a native side takes part in the socket benchmark; Rounds.java is its twin, and describes the lines.
#pragma once
#include <pthread.h>

#include "../measure.h"

enum { MOST_CLIENTS = 64 };

static inline void require(int holds, const char *what) {
  if (holds) return;
  perror(what);
  exit(1);
}

static inline void announce(const char *address, unsigned port) {
  if (port) printf("ready tcp:%u\n", port);
  else printf("ready %s\n", address);
  fflush(stdout);
}

struct caller {
  void (*call)(int client, int bytes);
  int client, bytes;
  double end;
  long calls;
  pthread_t thread;
};

// It reads the clock after each call, as the Java sides do.
static inline void *call_until_end(void *argument) {
  struct caller *caller = (struct caller *)argument;
  do {
    caller->call(caller->client, caller->bytes);
    caller->calls++;
  } while (nanoseconds() < caller->end);
  return NULL;
}

// The first client runs on this thread. Native sides report no percentile.
static inline void run_rounds(void (*call)(int client, int bytes)) {
  for (int bytes, millis, clients; scanf("%d %d %d %*s", &bytes, &millis, &clients) == 3;) {
    require(clients >= 1 && clients <= MOST_CLIENTS, "the number of clients");
    struct caller callers[MOST_CLIENTS];
    double start = nanoseconds();
    for (int i = 0; i < clients; i++) {
      struct caller next = {call, i, bytes, start + millis * 1e6, 0, 0};
      callers[i] = next;
      require(i == 0 || !pthread_create(&callers[i].thread, NULL, call_until_end, &callers[i]), "starting a client");
    }
    call_until_end(callers);
    long calls = 0;
    for (int i = 0; i < clients; i++) {
      require(i == 0 || !pthread_join(callers[i].thread, NULL), "ending a client");
      calls += callers[i].calls;
    }
    printf("%.1f 0\n", (nanoseconds() - start) / calls);
    fflush(stdout);
  }
}
