// The GL and Vulkan objects that the driver knows about.
#include "driver.h"
#include <stdlib.h>

static Name names[256];

Name *name_add(const void *owner, Kind kind, uint64_t id) {
  EACH(each, names) {
    if (each->kind) continue;
    *each = (Name){owner, kind, id};
    return each;
  }
  abort();
}

Name *name_find(const void *owner, Kind kind, uint64_t id) {
  EACH(each, names)
    if (each->owner == owner && each->kind == kind && each->id == id) return each;
  return NULL;
}

bool name_remove(const void *owner, Kind kind, uint64_t id) {
  Name *name = name_find(owner, kind, id);
  if (name) *name = (Name){0};
  return name;
}

bool is_named(const Object *object) {
  EACH(each, names)
    if (each->object == object) return true;
  return false;
}

int driver_names(void) {
  int count = 0;
  EACH(each, names) count += each->kind != 0;
  return count;
}

void names_reset(void) { memset(names, 0, sizeof names); }
