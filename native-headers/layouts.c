/* Prints what the C compiler makes of each struct and constant that the Java side relies on, one "name value" a line.
   bindings.inc has a SIZE, OFFSET or CONSTANT line for each of jextract's symbols; the test writes it. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "jbinder.h"

#define SIZE(type) printf("%s %zu\n", #type, sizeof(struct type));
#define OFFSET(type, member) printf("%s.%s %zu\n", #type, #member, offsetof(struct type, member));
#define CONSTANT(name) printf("%s %d\n", #name, (int)(name));

#define STATX_BYTES sizeof(struct statx)
#define STATX_MODE_OFFSET offsetof(struct statx, stx_mode)
#define STATX_SIZE_OFFSET offsetof(struct statx, stx_size)

int main(void) {
#include "bindings.inc"
  return 0;
}
