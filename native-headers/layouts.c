/* Prints what the C compiler makes of each struct and constant that the Java side relies on, one "name value" a line.
   bindings.inc has a SIZE, OFFSET or CONSTANT line for each of jextract's symbols; the test writes it. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/epoll.h>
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
#define STATX_RDEV_OFFSET offsetof(struct statx, stx_rdev_major)
#define EPOLL_EVENT_BYTES sizeof(struct epoll_event)
#define EPOLL_DATA_OFFSET offsetof(struct epoll_event, data)
#define SOCKADDR_BYTES sizeof(struct sockaddr_storage)
#define MSGHDR_BYTES sizeof(struct msghdr)
#define MSGHDR_IOV_OFFSET offsetof(struct msghdr, msg_iov)
#define MSGHDR_IOVLEN_OFFSET offsetof(struct msghdr, msg_iovlen)
#define MSGHDR_CONTROL_OFFSET offsetof(struct msghdr, msg_control)
#define MSGHDR_CONTROLLEN_OFFSET offsetof(struct msghdr, msg_controllen)
#define MSGHDR_FLAGS_OFFSET offsetof(struct msghdr, msg_flags)
#define CMSGHDR_BYTES sizeof(struct cmsghdr)
#define CMSGHDR_LEVEL_OFFSET offsetof(struct cmsghdr, cmsg_level)
#define CMSGHDR_TYPE_OFFSET offsetof(struct cmsghdr, cmsg_type)

int main(void) {
#include "bindings.inc"
  return 0;
}
