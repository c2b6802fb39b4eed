// A double of kernel32.dll's handle functions, for Linux.
#include "driver.h"

enum { ERROR_INVALID_HANDLE = 6, ERROR_INVALID_PARAMETER = 87, DUPLICATE_SAME_ACCESS = 2 };

static uint32_t last_error;

static int failed(uint32_t error) {
  last_error = error;
  return 0;
}

uint32_t GetLastError(void) { return last_error; }

uint64_t GetCurrentProcess(void) { return -1; }

int CloseHandle(uint64_t handle) {
  return handle_close(__func__, NT, handle) || failed(ERROR_INVALID_HANDLE);
}

int GetHandleInformation(uint64_t handle, uint32_t *flags) {
  *flags = 0;
  return nt_object(handle) || handle == GetCurrentProcess() || failed(ERROR_INVALID_HANDLE);
}

int DuplicateHandle(uint64_t from, uint64_t handle, uint64_t to, uint64_t *out, uint32_t access,
                    int inherit, uint32_t options) {
  int error = injected(__func__);
  if (error) return failed(error);
  if (from != GetCurrentProcess() || to != from || inherit || options != DUPLICATE_SAME_ACCESS) {
    fault(__func__, "this is no plain duplicate");
    return failed(ERROR_INVALID_PARAMETER);
  }
  if (!nt_object(handle)) return failed(ERROR_INVALID_HANDLE);
  *out = nt_open(nt_object(handle));
  return 1;
}
