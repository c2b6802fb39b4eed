// EXT_external_buffer, on Mesa's pinned memory.
#include "gl.h"

static const GLenum BINDINGS[][2] = {
    {GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING},
    {GL_ATOMIC_COUNTER_BUFFER, GL_ATOMIC_COUNTER_BUFFER_BINDING},
    {GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER_BINDING},
    {GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER_BINDING},
    {GL_DISPATCH_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER_BINDING},
    {GL_DRAW_INDIRECT_BUFFER, GL_DRAW_INDIRECT_BUFFER_BINDING},
    {GL_ELEMENT_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER_BINDING},
    {GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING},
    {GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING},
    {GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING},
    {GL_TRANSFORM_FEEDBACK_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING},
    {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING},
};

int64_t bound_buffer(GLenum target) {
  EACH(each, BINDINGS)
    if ((*each)[0] == target) return gl_integer((*each)[1]);
  return -1;
}

static bool is_es(void) {
  return !strncmp((const char *)MESA(glGetString)(GL_VERSION), "OpenGL ES", 9);
}

void pin(GLuint buffer, void *bytes, GLsizeiptr size, GLbitfield flags) {
  const GLenum target = GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD;
  PFNGLBUFFERSTORAGEPROC storage = mesa_gl(is_es() ? "glBufferStorageEXT" : "glBufferStorage");
  MESA(glBindBuffer)(target, buffer);
  // Wine gives OpenGL ES no command for immutable storage.
  if (storage) storage(target, size, bytes, flags);
  else MESA(glBufferData)(target, size, bytes, GL_DYNAMIC_COPY);
  MESA(glBindBuffer)(target, 0);
}

static bool is_immutable(GLuint buffer) {
  GLint immutable = 0;
  GLuint old = bound_buffer(GL_COPY_READ_BUFFER);
  MESA(glBindBuffer)(GL_COPY_READ_BUFFER, buffer);
  MESA(glGetBufferParameteriv)(GL_COPY_READ_BUFFER, GL_BUFFER_IMMUTABLE_STORAGE, &immutable);
  MESA(glBindBuffer)(GL_COPY_READ_BUFFER, old);
  return immutable;
}

static void store(const char *call, GLuint buffer, GLintptr offset, GLsizeiptr size,
                  GLeglClientBufferEXT client, GLbitfield flags) {
  const GLbitfield mappable = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
  const GLbitfield known = mappable | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT |
                           GL_DYNAMIC_STORAGE_BIT | GL_CLIENT_STORAGE_BIT;
  Object *object = client_object(client);
  trace("%s size=%lld flags=0x%x", call, (long long)size, flags);
  REQUIRE(gl_offers("GL_EXT_external_buffer"), GL_INVALID_OPERATION,
          "the extension is not offered");
  REQUIRE(MESA(glIsBuffer)(buffer), GL_INVALID_OPERATION, "there is no buffer");
  REQUIRE(!is_immutable(buffer), GL_INVALID_OPERATION, "the buffer is immutable");
  REQUIRE(offset == 0, GL_INVALID_VALUE, "the offset is not 0");
  REQUIRE(size > 0, GL_INVALID_VALUE, "the size is not positive");
  REQUIRE(object, GL_INVALID_VALUE, "there is no such client buffer");
  REQUIRE(size <= object->size, GL_INVALID_VALUE, "the client buffer is too small");
  REQUIRE(!(flags & ~known), GL_INVALID_VALUE, "a flag is unknown");
  REQUIRE(!(flags & GL_MAP_PERSISTENT_BIT) || flags & mappable, GL_INVALID_VALUE,
          "it is persistent and cannot be mapped");
  REQUIRE(!(flags & GL_MAP_COHERENT_BIT) || flags & GL_MAP_PERSISTENT_BIT, GL_INVALID_VALUE,
          "it is coherent and not persistent");
  REQUIRE(!(object->flags & NO_GPU_ACCESS), GL_INVALID_OPERATION, "the GPU cannot share it");
  MAY_FAIL();
  pin(buffer, object->bytes, size, flags);
  name_add(current_context(), EXTERNAL_BUFFER, buffer)->object = object;
}

static void hook_glBufferStorageExternalEXT(GLenum target, GLintptr offset, GLsizeiptr size,
                                            GLeglClientBufferEXT client, GLbitfield flags) {
  const char *call = "glBufferStorageExternalEXT";
  REQUIRE(bound_buffer(target) >= 0, GL_INVALID_ENUM, "there is no such target");
  store(call, bound_buffer(target), offset, size, client, flags);
}

static void hook_glNamedBufferStorageExternalEXT(GLuint buffer, GLintptr offset, GLsizeiptr size,
                                                 GLeglClientBufferEXT client, GLbitfield flags) {
  const char *call = "glNamedBufferStorageExternalEXT";
  REQUIRE(!is_es(), GL_INVALID_OPERATION, "there is no direct state access");
  store(call, buffer, offset, size, client, flags);
}

static void hook_glDeleteBuffers(GLsizei count, const GLuint *ids) {
  for (GLsizei at = 0; at < count; at++) {
    if (name_remove(current_context(), EXTERNAL_BUFFER, ids[at]))
      trace("glDeleteBuffers");
    else if (!MESA(glIsBuffer)(ids[at]))
      fault("glDeleteBuffers", "the name is no buffer");
  }
  MESA(glDeleteBuffers)(count, ids);
}

static void hook_glBufferData(GLenum target, GLsizeiptr size, const void *data, GLenum usage) {
  const char *call = "glBufferData";
  if (target == GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD) {
    trace("%s pinned=%lld", call, (long long)size);
    REQUIRE(((uintptr_t)data | size) % PAGE == 0, GL_INVALID_OPERATION,
            "these are not whole pages");
    MAY_FAIL();
  }
  MESA(glBufferData)(target, size, data, usage);
}

static void hook_glFlushMappedBufferRange(GLenum target, GLintptr offset, GLsizeiptr size) {
  trace("glFlushMappedBufferRange offset=%lld size=%lld", (long long)offset, (long long)size);
  MESA(glFlushMappedBufferRange)(target, offset, size);
}

// A busy GPU, which may still be using a client buffer.
static GLenum hook_glClientWaitSync(GLsync sync, GLbitfield flags, GLuint64 timeout) {
  return setting("gl.busy", false) ? GL_TIMEOUT_EXPIRED
                                   : MESA(glClientWaitSync)(sync, flags, timeout);
}

const Hook buffer_hooks[] = {
    HOOK(glBufferData),
    HOOK(glBufferStorageExternalEXT),
    HOOK(glClientWaitSync),
    HOOK(glDeleteBuffers),
    HOOK(glFlushMappedBufferRange),
    HOOK(glNamedBufferStorageExternalEXT),
    {0},
};
