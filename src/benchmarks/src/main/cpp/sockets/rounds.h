// How a native side takes part in the socket benchmark; Rounds.java is its twin, and describes the lines.
#pragma once
#include "../measure.h"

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

// Native sides have one client, and report no percentile. They read the clock after each call, as the others do.
static inline void run_rounds(void (*call)(int bytes)) {
  for (int bytes, millis; scanf("%d %d %*d %*s", &bytes, &millis) == 2;) {
    double start = nanoseconds(), spent;
    long calls = 0;
    do {
      call(bytes);
      calls++;
    } while ((spent = nanoseconds() - start) < millis * 1e6);
    printf("%.1f 0\n", spent / calls);
    fflush(stdout);
  }
}
