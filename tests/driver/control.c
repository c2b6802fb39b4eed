// Settings, injected failures, and the logs of calls and faults.
#include "driver.h"
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static struct {
  char key[64];
  uint64_t value;
} settings[32];

typedef char Log[1 << 16];
static Log calls, faults;

void driver_set(const char *key, uint64_t value) {
  EACH(each, settings) {
    if (*each->key && strcmp(each->key, key)) continue;
    snprintf(each->key, sizeof each->key, "%s", key);
    each->value = value;
    return;
  }
  abort();
}

uint64_t setting(const char *key, uint64_t otherwise) {
  EACH(each, settings)
    if (!strcmp(each->key, key)) return each->value;
  return otherwise;
}

int injected(const char *call) {
  int error = setting(call, 0);
  if (error) driver_set(call, 0);
  return error;
}

void trace(const char *format, ...) {
  char line[256];
  va_list values;
  va_start(values, format);
  vsnprintf(line, sizeof line, format, values);
  va_end(values);
  size_t used = strlen(calls);
  snprintf(calls + used, sizeof calls - used, "%s\n", line);
}

void fault(const char *call, const char *what) {
  size_t used = strlen(faults);
  snprintf(faults + used, sizeof faults - used, "%s: %s\n", call, what);
}

static const char *take(Log log) {
  static Log taken;
  strcpy(taken, log);
  *log = 0;
  return taken;
}

const char *driver_calls(void) { return take(calls); }

const char *driver_faults(void) { return take(faults); }

void driver_reset(void) {
  memset(settings, 0, sizeof settings);
  *calls = *faults = 0;
  names_reset();
  objects_reset();
}
