// How a native side takes part in the socket benchmark; Rounds.java is its twin, and describes the lines.
#pragma once
#include <pthread.h>

#include "../measure.h"

enum { MOST_CLIENTS = 64, POSTS = 1000 };

typedef void (*work_t)(int client, int size);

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
  work_t call;
  int client, size;
  double end;
  long calls;
  pthread_t thread;
};

// It reads the clock after each call, as the Java sides do.
static inline void *call_until_end(void *argument) {
  struct caller *caller = (struct caller *)argument;
  do {
    caller->call(caller->client, caller->size);
    caller->calls++;
  } while (nanoseconds() < caller->end);
  return NULL;
}

// The first client runs on this thread. Native sides report no percentile.
static inline void run_rounds(work_t (*prepare)(const char *work, int size)) {
  char work[16];
  for (int size, millis, clients; scanf("%15s %d %d %d %*s", work, &size, &millis, &clients) == 4;) {
    work_t call = prepare(work, size);
    require(clients >= 1 && clients <= MOST_CLIENTS, "the number of clients");
    struct caller callers[MOST_CLIENTS];
    double start = nanoseconds();
    for (int i = 0; i < clients; i++) {
      struct caller next = {call, i, size, start + millis * 1e6, 0, 0};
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
