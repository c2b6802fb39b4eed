// Semaphores, which Mesa's software drivers lack. A signal finishes GL, so a wait has nothing to
// wait for: one that would have to is a fault.
#include "gl.h"

static Name *semaphore_of(GLuint id) { return name_find(current_context(), SEMAPHORE_NAME, id); }

// A D3D12 fence or a timeline: it has a value.
static bool is_fence(const Name *name) {
  return name && name->object &&
         (name->object->type == GL_HANDLE_TYPE_D3D12_FENCE_EXT || name->flags & TIMELINE);
}

static void hook_glGenSemaphoresEXT(GLsizei count, GLuint *ids) {
  static GLuint last;
  while (count--) name_add(current_context(), SEMAPHORE_NAME, ids[count] = ++last);
}

static void hook_glCreateSemaphoresNV(GLsizei count, GLuint *ids) {
  hook_glGenSemaphoresEXT(count, ids);
}

static void hook_glSemaphoreParameterivNV(GLuint id, GLenum parameter, const GLint *value) {
  const char *call = "glSemaphoreParameterivNV";
  REQUIRE(parameter == GL_SEMAPHORE_TYPE_NV && *value == GL_SEMAPHORE_TYPE_TIMELINE_NV,
          GL_INVALID_ENUM, "there is no such parameter");
  REQUIRE(semaphore_of(id) && !semaphore_of(id)->object, GL_INVALID_OPERATION,
          "the type must be set before the import");
  MAY_FAIL();
  semaphore_of(id)->flags |= TIMELINE;
}

static void hook_glDeleteSemaphoresEXT(GLsizei count, const GLuint *ids) {
  while (count--) {
    if (name_remove(current_context(), SEMAPHORE_NAME, ids[count])) continue;
    fault("glDeleteSemaphoresEXT", "the name is not in use");
  }
}

static void hook_glSemaphoreParameterui64vEXT(GLuint id, GLenum parameter, const GLuint64 *value) {
  const char *call = "glSemaphoreParameterui64vEXT";
  REQUIRE(parameter == GL_D3D12_FENCE_VALUE_EXT, GL_INVALID_ENUM, "there is no such parameter");
  REQUIRE(is_fence(semaphore_of(id)), GL_INVALID_OPERATION, "it is no D3D12 fence");
  MAY_FAIL();
  semaphore_of(id)->value = *value;
}

static void hook_glGetSemaphoreParameterui64vEXT(GLuint id, GLenum parameter, GLuint64 *out) {
  const char *call = "glGetSemaphoreParameterui64vEXT";
  REQUIRE(parameter == GL_D3D12_FENCE_VALUE_EXT, GL_INVALID_ENUM, "there is no such parameter");
  REQUIRE(is_fence(semaphore_of(id)), GL_INVALID_OPERATION, "it is no D3D12 fence");
  *out = semaphore_of(id)->value;
}

static bool is_layout(GLenum layout) {
  return layout == GL_NONE ||
         (layout >= GL_LAYOUT_GENERAL_EXT && layout <= GL_LAYOUT_TRANSFER_DST_EXT) ||
         layout == GL_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_EXT ||
         layout == GL_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_EXT;
}

static void operate(bool signal, GLuint id, GLuint buffer_count, const GLuint *buffers,
                    GLuint texture_count, const GLuint *textures, const GLenum *layouts) {
  const char *call = signal ? "glSignalSemaphoreEXT" : "glWaitSemaphoreEXT";
  Name *name = semaphore_of(id);
  trace("%s", call);
  REQUIRE(name && name->object, GL_INVALID_OPERATION, "nothing has been imported");
  REQUIRE(!((name->flags ^ name->object->flags) & TIMELINE), GL_INVALID_OPERATION,
          "its type is not the exporter's");
  for (GLuint at = 0; at < buffer_count; at++) {
    REQUIRE(MESA(glIsBuffer)(buffers[at]), GL_INVALID_VALUE, "a name is no buffer");
    trace("buffer %u", buffers[at]);
  }
  for (GLuint at = 0; at < texture_count; at++) {
    REQUIRE(MESA(glIsTexture)(textures[at]), GL_INVALID_VALUE, "a name is no texture");
    REQUIRE(is_layout(layouts[at]), GL_INVALID_ENUM, "there is no such layout");
    trace("texture %u layout=0x%x", textures[at], layouts[at]);
  }
  MAY_FAIL();
  if (signal) MESA(glFinish)();
  if (!is_fence(name))
    (signal ? semaphore_signal : semaphore_wait)(call, name->object);
  else if (signal)
    name->object->value = name->value;
  else if (name->object->value < name->value)
    fault(call, "the fence has not reached the value");
}

static void hook_glWaitSemaphoreEXT(GLuint id, GLuint buffer_count, const GLuint *buffers,
                                    GLuint texture_count, const GLuint *textures,
                                    const GLenum *layouts) {
  operate(false, id, buffer_count, buffers, texture_count, textures, layouts);
}

static void hook_glSignalSemaphoreEXT(GLuint id, GLuint buffer_count, const GLuint *buffers,
                                      GLuint texture_count, const GLuint *textures,
                                      const GLenum *layouts) {
  operate(true, id, buffer_count, buffers, texture_count, textures, layouts);
}

const Hook semaphore_hooks[] = {
    HOOK(glCreateSemaphoresNV),
    HOOK(glDeleteSemaphoresEXT),
    HOOK(glGenSemaphoresEXT),
    HOOK(glGetSemaphoreParameterui64vEXT),
    HOOK(glSemaphoreParameterivNV),
    HOOK(glSemaphoreParameterui64vEXT),
    HOOK(glSignalSemaphoreEXT),
    HOOK(glWaitSemaphoreEXT),
    {0},
};
