// On Linux, objects are memfds and NT handles are entries in the driver's table.
#define _GNU_SOURCE
#include "driver.h"
#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

uint8_t *file_create(Object *object) {
  object->file = memfd_create("test driver", MFD_CLOEXEC);
  if (ftruncate(object->file, object->file_size)) abort();
  return mmap(NULL, object->file_size, PROT_READ | PROT_WRITE, MAP_SHARED, object->file, 0);
}

void file_destroy(Object *object) {
  munmap(object->bytes - PAGE, object->file_size);
  close(object->file);
}

int file_fd(const Object *object) { return fcntl(object->file, F_DUPFD_CLOEXEC, 0); }

void *system_gl(const char *name) { return dlsym(dlopen("libEGL.so.1", RTLD_LAZY), name); }

void *system_vulkan(const char *name) { return dlsym(dlopen("libvulkan.so.1", RTLD_LAZY), name); }

uint64_t nt_open(Object *object) { return handle_open(NT, object); }

Object *nt_object(uint64_t handle) { return handle_object(NT, handle); }

Object *nt_named(const uint16_t *name) {
  for (Object *each = objects; each; each = each->next) {
    for (size_t at = 0; each->name && each->name[at] == name[at]; at++) {
      if (!name[at]) return each;
    }
  }
  return NULL;
}

// handle_count has them already.
int nt_count(const Object *object) { return 0; }
