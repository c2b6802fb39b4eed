// Under Wine, objects are sections, so their handles and names are the system's own.
#include "driver.h"
#include <stdlib.h>
#include <windows.h>
#include <winternl.h>

static void *exported(const char *library, const char *name) {
  char path[MAX_PATH];
  GetSystemDirectoryA(path, sizeof path);
  return GetProcAddress(LoadLibraryA(strcat(strcat(path, "\\"), library)), name);
}

uint8_t *file_create(Object *object) {
  HANDLE section = CreateFileMappingW(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0,
                                      object->file_size, object->name);
  if (!section) abort();
  object->file = (intptr_t)section;
  return MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, 0);
}

void file_destroy(Object *object) {
  UnmapViewOfFile(object->bytes - PAGE);
  CloseHandle((HANDLE)object->file);
}

// The Mesa under Wine is Linux's, and imports the file that Wine keeps the section in.
int file_fd(const Object *object) {
  NTSTATUS (*to_fd)
  (HANDLE, unsigned, int *, unsigned *) = exported("ntdll.dll", "wine_server_handle_to_fd");
  int fd;
  if (to_fd((HANDLE)object->file, 0, &fd, NULL)) abort();
  return fd;
}

void *system_gl(const char *name) { return exported("opengl32.dll", name); }

void *system_vulkan(const char *name) { return exported("winevulkan.dll", name); }

uint64_t nt_open(Object *object) {
  HANDLE self = GetCurrentProcess(), copy = NULL;
  DuplicateHandle(self, (HANDLE)object->file, self, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS);
  return (uintptr_t)copy;
}

Object *nt_object(uint64_t handle) {
  BOOL (*same)(HANDLE, HANDLE) = exported("kernelbase.dll", "CompareObjectHandles");
  Object *object = objects;
  while (object && !same((HANDLE)handle, (HANDLE)object->file)) object = object->next;
  return object;
}

Object *nt_named(const uint16_t *name) {
  HANDLE section = OpenFileMappingW(FILE_MAP_READ, FALSE, name);
  if (!section) return NULL;
  Object *object = nt_object((uintptr_t)section);
  CloseHandle(section);
  return object;
}

// The system's count, less the driver's own handle.
int nt_count(const Object *object) {
  OBJECT_BASIC_INFORMATION info;
  if (NtQueryObject((HANDLE)object->file, ObjectBasicInformation, &info, sizeof info, NULL))
    abort();
  return info.HandleCount - 1;
}
