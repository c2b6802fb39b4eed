// A double of Android's libnativewindow.so. Debian has no header for it.
#include "driver.h"
#include <errno.h>

enum {
  FORMAT_BLOB = 0x21,
  USAGE_CPU = 0xFF,
  USAGE_CPU_OFTEN = 0x33,
  USAGE_GPU_DATA_BUFFER = 1 << 24
};

typedef struct {
  uint32_t width, height, layers, format;
  uint64_t usage;
  uint32_t stride, reserved0;
  uint64_t reserved1;
} Description;

static int invalid(const char *call, const char *what) {
  fault(call, what);
  return -EINVAL;
}

int AHardwareBuffer_allocate(const Description *wanted, Object **out) {
  int error = injected(__func__);
  if (error) return error;
  if (wanted->format != FORMAT_BLOB || !wanted->width || wanted->height != 1 ||
      wanted->layers != 1 || wanted->reserved0 || wanted->reserved1) {
    return invalid(__func__, "this describes no BLOB");
  }
  if ((wanted->usage & USAGE_CPU) != USAGE_CPU_OFTEN)
    return invalid(__func__, "it has no CPU usage");
  uint32_t flags = wanted->usage & USAGE_GPU_DATA_BUFFER ? 0 : NO_GPU_ACCESS;
  driver_open(*out = driver_create(CLIENT_BUFFER, wanted->width, flags, NULL));
  return 0;
}

void AHardwareBuffer_release(Object *buffer) { client_release(__func__, buffer); }

int AHardwareBuffer_lock(Object *buffer, uint64_t usage, int32_t fence, const void *rect,
                         void **out) {
  int error = injected(__func__);
  if (error) return error;
  if (usage != USAGE_CPU_OFTEN || fence >= 0 || rect || buffer->flags & LOCKED) {
    return invalid(__func__, "this is not one lock of the whole buffer for the CPU");
  }
  buffer->flags |= LOCKED;
  *out = buffer->bytes;
  return 0;
}

int AHardwareBuffer_unlock(Object *buffer, int32_t *fence) {
  if (!(buffer->flags & LOCKED)) return invalid(__func__, "the buffer is not locked");
  buffer->flags &= ~LOCKED;
  return 0;
}
