// The GL side of the test driver.
#pragma once
#include "driver.h"
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>

// From EXT_protected_textures, which only the OpenGL ES header has.
#define GL_TEXTURE_PROTECTED_EXT 0x8BFA

// ANGLE_external_objects_fuchsia is in no Khronos header.
void glImportMemoryZirconHandleANGLE(GLuint memory, GLuint64 size, GLenum type, GLuint handle);
void glImportSemaphoreZirconHandleANGLE(GLuint semaphore, GLenum type, GLuint handle);

// mingw's headers lack this extension.
#ifndef GL_NV_timeline_semaphore
#define GL_SEMAPHORE_TYPE_NV 0x95B3
#define GL_SEMAPHORE_TYPE_TIMELINE_NV 0x95B5
#endif
void glCreateSemaphoresNV(GLsizei count, GLuint *semaphores);
void glSemaphoreParameterivNV(GLuint semaphore, GLenum name, const GLint *values);

// egl.c or wgl.c
void *mesa_gl(const char *name);
const void *current_context(void);

#define MESA(name) ((__typeof__(&name))mesa_gl(#name))

// gl.c
void *gl_function(const char *name);
// Sets GL's error flag. With `what`, it is also the caller's fault.
void gl_error(const char *call, GLenum error, const char *what);
bool gl_offers(const char *extension);
GLuint gl_integer(GLenum name);

// Ends the function, whose `call` is its GL name, with an error unless the condition holds.
#define REQUIRE(condition, error, what) \
  if (!(condition)) return gl_error(call, error, what)
#define MAY_FAIL() \
  for (int error = injected(call); error;) return gl_error(call, error, NULL)

// gl_import.c
extern const Hook import_hooks[];
// gl_memory.c
extern const Hook memory_hooks[];
void attach_memory(Name *memory);
// gl_semaphore.c
extern const Hook semaphore_hooks[];
// gl_buffer.c
extern const Hook buffer_hooks[];
// The buffer that is bound to `target`, or -1 if that is no target.
int64_t bound_buffer(GLenum target);
// Gives a buffer `bytes` as its immutable store.
void pin(GLuint buffer, void *bytes, GLsizeiptr size, GLbitfield flags);
