// The six import commands of EXT_external_objects_win32 and ANGLE_external_objects_fuchsia.
#include "gl.h"

typedef enum { BY_HANDLE = 1, BY_NAME = 2, BY_ZIRCON = 4 } Form;

// The specifications' tables 6.2 (memory) and 4.2 (semaphores).
static const struct Type {
  GLenum token;
  Form memory, semaphore;
  bool kmt, sizeless;
} TYPES[] = {
    {GL_HANDLE_TYPE_OPAQUE_WIN32_EXT, BY_HANDLE | BY_NAME, BY_HANDLE | BY_NAME},
    {GL_HANDLE_TYPE_OPAQUE_WIN32_KMT_EXT, BY_HANDLE, BY_HANDLE, .kmt = true},
    {GL_HANDLE_TYPE_D3D12_TILEPOOL_EXT, BY_HANDLE | BY_NAME},
    {GL_HANDLE_TYPE_D3D12_RESOURCE_EXT, BY_HANDLE | BY_NAME, .sizeless = true},
    {GL_HANDLE_TYPE_D3D11_IMAGE_EXT, BY_HANDLE | BY_NAME, .sizeless = true},
    {GL_HANDLE_TYPE_D3D11_IMAGE_KMT_EXT, BY_HANDLE, .kmt = true, .sizeless = true},
    {GL_HANDLE_TYPE_D3D12_FENCE_EXT, .semaphore = BY_HANDLE | BY_NAME},
    {ZIRCON_VMO, BY_ZIRCON},
    {ZIRCON_EVENT, .semaphore = BY_ZIRCON},
};

static void import(const char *call, const char *extension, Kind kind, Form form, GLuint id,
                   GLuint64 size, GLenum token, uint64_t handle) {
  bool memory = kind == MEMORY_NAME;
  if (memory)
    trace("%s type=0x%x size=%llu", call, token, (unsigned long long)size);
  else
    trace("%s type=0x%x", call, token);
  REQUIRE(gl_offers(extension), GL_INVALID_OPERATION, "the extension is not offered");
  const struct Type *type = NULL;
  EACH(each, TYPES)
    if (each->token == token) type = each;
  REQUIRE(type && (memory ? type->memory : type->semaphore) & form, GL_INVALID_ENUM,
          "the command does not take this type");
  Name *name = name_find(current_context(), kind, id);
  REQUIRE(name, GL_INVALID_VALUE, "the name is not in use");
  REQUIRE(!name->object, GL_INVALID_OPERATION, "something has been imported already");

  Object *object = form == BY_ZIRCON ? handle_object(ZIRCON, handle)
                   : form == BY_NAME ? nt_named((const uint16_t *)handle)
                   : type->kmt       ? kmt_object(handle)
                                     : nt_object(handle);
  REQUIRE(object, GL_INVALID_VALUE, "there is no such object");
  REQUIRE(object->type == token && !(object->flags & SEMAPHORE) == memory, GL_INVALID_VALUE,
          "the object is of another type");
  if (memory) {
    // As strict as the implementations that revision 10 warns of.
    REQUIRE(size == (type->sizeless ? 0 : object->size), GL_INVALID_VALUE, "the size is wrong");
    REQUIRE(name->flags == (object->flags & (DEDICATED | PROTECTED)), GL_INVALID_OPERATION,
            "the parameters are not those of the allocation");
  }
  MAY_FAIL();
  name->object = object;
  if (memory) attach_memory(name);
  if (form == BY_ZIRCON) handle_close(call, ZIRCON, handle);
}

static void hook_glImportMemoryWin32HandleEXT(GLuint id, GLuint64 size, GLenum type, void *handle) {
  import("glImportMemoryWin32HandleEXT", "GL_EXT_memory_object_win32", MEMORY_NAME, BY_HANDLE, id,
         size, type, (uintptr_t)handle);
}

static void hook_glImportMemoryWin32NameEXT(GLuint id, GLuint64 size, GLenum type,
                                            const void *name) {
  import("glImportMemoryWin32NameEXT", "GL_EXT_memory_object_win32", MEMORY_NAME, BY_NAME, id, size,
         type, (uintptr_t)name);
}

static void hook_glImportMemoryZirconHandleANGLE(GLuint id, GLuint64 size, GLenum type,
                                                 GLuint handle) {
  import("glImportMemoryZirconHandleANGLE", "GL_ANGLE_memory_object_fuchsia", MEMORY_NAME,
         BY_ZIRCON, id, size, type, handle);
}

static void hook_glImportSemaphoreWin32HandleEXT(GLuint id, GLenum type, void *handle) {
  import("glImportSemaphoreWin32HandleEXT", "GL_EXT_semaphore_win32", SEMAPHORE_NAME, BY_HANDLE, id,
         0, type, (uintptr_t)handle);
}

static void hook_glImportSemaphoreWin32NameEXT(GLuint id, GLenum type, const void *name) {
  import("glImportSemaphoreWin32NameEXT", "GL_EXT_semaphore_win32", SEMAPHORE_NAME, BY_NAME, id, 0,
         type, (uintptr_t)name);
}

static void hook_glImportSemaphoreZirconHandleANGLE(GLuint id, GLenum type, GLuint handle) {
  import("glImportSemaphoreZirconHandleANGLE", "GL_ANGLE_semaphore_fuchsia", SEMAPHORE_NAME,
         BY_ZIRCON, id, 0, type, handle);
}

const Hook import_hooks[] = {
    HOOK(glImportMemoryWin32HandleEXT),
    HOOK(glImportMemoryWin32NameEXT),
    HOOK(glImportMemoryZirconHandleANGLE),
    HOOK(glImportSemaphoreWin32HandleEXT),
    HOOK(glImportSemaphoreWin32NameEXT),
    HOOK(glImportSemaphoreZirconHandleANGLE),
    {0},
};
