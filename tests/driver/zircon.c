// A double of Fuchsia's libzircon.so. Debian has no header for it.
#include "driver.h"

enum {
  OK,
  INVALID_ARGS = -10,
  BAD_HANDLE = -11,
  WRONG_TYPE = -12,
  BUFFER_TOO_SMALL = -15,
  ACCESS_DENIED = -30
};
enum { INFO_HANDLE_BASIC = 2, OBJ_TYPE_VMO = 3, OBJ_TYPE_EVENT = 5 };

typedef struct {
  uint64_t koid;
  uint32_t rights, type;
  uint64_t related_koid;
  uint32_t reserved;
} HandleBasic;

int32_t zx_handle_close(uint32_t handle) {
  return handle_close(__func__, ZIRCON, handle) ? OK : BAD_HANDLE;
}

int32_t zx_handle_duplicate(uint32_t handle, uint32_t rights, uint32_t *out) {
  Object *object = handle_object(ZIRCON, handle);
  if (!object) return BAD_HANDLE;
  if (object->flags & NO_DUPLICATE) return ACCESS_DENIED;
  if (rights != 1u << 31) return INVALID_ARGS;
  *out = handle_open(ZIRCON, object);
  return OK;
}

int32_t zx_object_get_info(uint32_t handle, uint32_t topic, void *out, size_t size, size_t *actual,
                           size_t *available) {
  Object *object = handle_object(ZIRCON, handle);
  if (!object) return BAD_HANDLE;
  if (topic != INFO_HANDLE_BASIC) return INVALID_ARGS;
  if (size < sizeof(HandleBasic)) return BUFFER_TOO_SMALL;
  *(HandleBasic *)out = (HandleBasic){
      .koid = (uintptr_t)object,
      .type = object->type == ZIRCON_VMO ? OBJ_TYPE_VMO : OBJ_TYPE_EVENT,
  };
  if (actual) *actual = 1;
  if (available) *available = 1;
  return OK;
}

int32_t zx_vmo_get_size(uint32_t handle, uint64_t *size) {
  Object *object = handle_object(ZIRCON, handle);
  if (!object) return BAD_HANDLE;
  if (object->type != ZIRCON_VMO) return WRONG_TYPE;
  *size = object->size;
  return OK;
}
