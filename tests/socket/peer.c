// The other end of a socket, with nothing of this library in it. Usage: peer ROLE PATH
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/fsuid.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define NEED(condition) \
  do { if (!(condition)) { fprintf(stderr, "line %d: %s\n", __LINE__, #condition); exit(1); } } while (0)

enum { NOBODY = 65534 };
typedef union { struct cmsghdr header; char room[CMSG_SPACE(2 * sizeof(int))]; } Control;
static struct sockaddr_un address = {.sun_family = AF_UNIX};

static int file_with(const char *text) {
  int fd = memfd_create("test", 0);
  NEED(write(fd, text, strlen(text)) > 0);
  return fd;
}

static int connected(int type) {
  int fd = socket(AF_UNIX, type, 0);
  NEED(!connect(fd, (struct sockaddr *)&address, sizeof address));
  return fd;
}

// Sends two files. Then it takes some text and a file, and answers with both as text.
static void trade(void) {
  int peer = connected(SOCK_STREAM), fds[] = {file_with("first"), file_with("second")};
  char text[64] = "from C";
  Control control = {.header = {CMSG_LEN(sizeof fds), SOL_SOCKET, SCM_RIGHTS}};
  memcpy(CMSG_DATA(&control.header), fds, sizeof fds);
  struct iovec part = {text, strlen(text)};
  struct msghdr message = {.msg_iov = &part, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
  NEED(sendmsg(peer, &message, 0) > 0);
  part.iov_len = 32;
  ssize_t size = recvmsg(peer, &message, 0);
  NEED(size > 0 && message.msg_controllen && control.header.cmsg_len == CMSG_LEN(sizeof(int)));
  memcpy(fds, CMSG_DATA(&control.header), sizeof(int));
  size += pread(fds[0], text + size, 32, 0);
  NEED(write(peer, text, size) == size);
}

static void empty_packets(void) {
  int peer = connected(SOCK_SEQPACKET);
  NEED(!send(peer, "", 0, 0) && !send(peer, "", 0, 0) && recv(peer, &(char){0}, 1, 0) == 1);
  NEED(!send(peer, "", 0, 0) && send(peer, "x", 1, 0) == 1);
}

static void hold(int traceable) {
  prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
  prctl(PR_SET_DUMPABLE, traceable);
  printf("%d\n", file_with("held"));
  pause();
}

// Says hello as another user, and prints the length of the answer. Only root can do that.
static void stranger_receives(void) {
  NEED(!seteuid(NOBODY));
  setfsuid(0);
  int peer = connected(SOCK_SEQPACKET);
  char bytes[256] = "GPUI\1\0\1\0";
  send(peer, bytes, 48, MSG_NOSIGNAL);
  ssize_t size = recv(peer, bytes, sizeof bytes, 0);
  printf("%zd\n", size < 0 ? 0 : size);
}

static void stranger_sends(void) {
  int fd = socket(AF_UNIX, SOCK_SEQPACKET, 0);
  NEED(!bind(fd, (struct sockaddr *)&address, sizeof address) && !seteuid(NOBODY) && !listen(fd, 4));
  puts("listening");
  pause();
}

int main(int argc, char **argv) {
  NEED(argc == 3 && strlen(argv[2]) < sizeof address.sun_path);
  strcpy(address.sun_path, argv[2]);
  setvbuf(stdout, NULL, _IOLBF, 0);
  if (!strcmp(argv[1], "trade")) trade();
  else if (!strcmp(argv[1], "empty-packets")) empty_packets();
  else if (!strcmp(argv[1], "hold")) hold(1);
  else if (!strcmp(argv[1], "hold-private")) hold(0);
  else if (!strcmp(argv[1], "stranger-receives")) stranger_receives();
  else if (!strcmp(argv[1], "stranger-sends")) stranger_sends();
  else return 2;
}
