// One table of open handles. Since no value comes twice, a second close is always seen.
#include "driver.h"
#include <stdlib.h>

static struct {
  Family family;
  uint32_t value;
  Object *object;
} handles[256];

uint32_t handle_open(Family family, Object *object) {
  static uint32_t last;
  EACH(each, handles) {
    if (each->family) continue;
    each->family = family;
    each->object = object;
    last += 4;
    // Zircon's values have the two low bits set, and may have the top one.
    return each->value = family == ZIRCON ? last | 0x80000003 : last;
  }
  abort();
}

Object *handle_object(Family family, uint64_t handle) {
  EACH(each, handles)
    if (each->family == family && each->value == handle) return each->object;
  return NULL;
}

bool handle_close(const char *call, Family family, uint64_t handle) {
  EACH(each, handles) {
    if (each->family != family || each->value != handle) continue;
    memset(each, 0, sizeof *each);
    return true;
  }
  fault(call, "the handle is not open");
  return false;
}

uint32_t handle_of(const Object *object) {
  EACH(each, handles)
    if (each->object == object) return each->value;
  return 0;
}

int handle_count(const Object *object) {
  int count = 0;
  EACH(each, handles) count += each->object == object;
  return count;
}
