// Memory objects, and the textures and buffers on them. Each is one of Mesa's underneath.
#include "gl.h"

static Name *memory_of(GLuint id) { return name_find(current_context(), MEMORY_NAME, id); }

void attach_memory(Name *memory) {
  MESA(glImportMemoryFdEXT)
  (memory->id, memory->object->file_size - PAGE, GL_HANDLE_TYPE_OPAQUE_FD_EXT,
   file_fd(memory->object));
}

static void hook_glCreateMemoryObjectsEXT(GLsizei count, GLuint *ids) {
  MESA(glCreateMemoryObjectsEXT)(count, ids);
  while (count--) name_add(current_context(), MEMORY_NAME, ids[count]);
}

static void hook_glDeleteMemoryObjectsEXT(GLsizei count, const GLuint *ids) {
  MESA(glDeleteMemoryObjectsEXT)(count, ids);
  while (count--) {
    if (name_remove(current_context(), MEMORY_NAME, ids[count])) continue;
    fault("glDeleteMemoryObjectsEXT", "the name is not in use");
  }
}

static uint32_t flag_of(GLenum parameter) {
  if (parameter == GL_DEDICATED_MEMORY_OBJECT_EXT) return DEDICATED;
  bool offered = gl_offers("GL_EXT_protected_textures");
  return parameter == GL_PROTECTED_MEMORY_OBJECT_EXT && offered ? PROTECTED : 0;
}

static void hook_glMemoryObjectParameterivEXT(GLuint id, GLenum parameter, const GLint *value) {
  const char *call = "glMemoryObjectParameterivEXT";
  Name *memory = memory_of(id);
  uint32_t flag = flag_of(parameter);
  REQUIRE(memory, GL_INVALID_VALUE, "the name is not in use");
  REQUIRE(flag, GL_INVALID_ENUM, "there is no such parameter");
  REQUIRE(!memory->object, GL_INVALID_OPERATION, "the memory object is immutable");
  MAY_FAIL();
  memory->flags = *value ? memory->flags | flag : memory->flags & ~flag;
}

static void hook_glGetMemoryObjectParameterivEXT(GLuint id, GLenum parameter, GLint *out) {
  const char *call = "glGetMemoryObjectParameterivEXT";
  REQUIRE(memory_of(id), GL_INVALID_VALUE, "the name is not in use");
  REQUIRE(flag_of(parameter), GL_INVALID_ENUM, "there is no such parameter");
  *out = !!(memory_of(id)->flags & flag_of(parameter));
}

static void hook_glTexParameteri(GLenum target, GLenum parameter, GLint value) {
  const char *call = "glTexParameteri";
  if (parameter == GL_TEXTURE_TILING_EXT) trace("%s tiling=0x%x", call, value);
  if (parameter != GL_TEXTURE_PROTECTED_EXT) return MESA(glTexParameteri)(target, parameter, value);
  REQUIRE(gl_offers("GL_EXT_protected_textures"), GL_INVALID_ENUM, "there is no such parameter");
  if (value) name_add(current_context(), PROTECTED_TEXTURE, gl_integer(GL_TEXTURE_BINDING_2D));
}

static void hook_glDeleteTextures(GLsizei count, const GLuint *ids) {
  MESA(glDeleteTextures)(count, ids);
  while (count--) name_remove(current_context(), PROTECTED_TEXTURE, ids[count]);
}

typedef struct {
  GLint level, x, y, z;
} Place;

enum { OTHER_TILES = 1, OTHER_PITCH, OTHER_LEVELS, OTHER_LAYERS, TRANSPOSED };

// Where a texel really lies if GL has another layout than Vulkan. "gl.scramble" says how they differ.
// With "gl.scrambleTiled" they agree on linear images, and with "gl.scramblePlain" on dedicated ones.
static Place scrambled(GLuint texture, Place at) {
  if (!setting("gl.scramble", 0)) return at;
  GLint width, height, layers, tiling;
  MESA(glGetTextureLevelParameteriv)(texture, at.level, GL_TEXTURE_WIDTH, &width);
  MESA(glGetTextureLevelParameteriv)(texture, at.level, GL_TEXTURE_HEIGHT, &height);
  MESA(glGetTextureLevelParameteriv)(texture, at.level, GL_TEXTURE_DEPTH, &layers);
  MESA(glGetTextureParameteriv)(texture, GL_TEXTURE_TILING_EXT, &tiling);
  if (setting("gl.scrambleTiled", false) && tiling == GL_LINEAR_TILING_EXT) return at;
  if (setting("gl.scramblePlain", false) && objects->flags & DEDICATED) return at;
  int index = at.y * width + at.x;
  switch (setting("gl.scramble", 0)) {
  case OTHER_TILES: // Bits 3 of x and 2 of y change places, within tiles of 16x8.
    return (Place){at.level, (at.x & ~8) | (at.y & 4) << 1, (at.y & ~4) | (at.x & 8) >> 1, at.z};
  case OTHER_PITCH:
    index = (index + at.y) % (width * height);
    return (Place){at.level, index % width, index / width, at.z};
  case OTHER_LEVELS:
    return at.level == 2 ? (Place){1, at.x, at.y, at.z} : at;
  case OTHER_LAYERS:
    return (Place){at.level, at.x, at.y, layers - 1 - at.z};
  case TRANSPOSED:
    return (Place){at.level, at.y, at.x, at.z};
  }
  return at;
}

static void hook_glTexStorageMem2DEXT(GLenum target, GLsizei levels, GLenum format, GLsizei width,
                                      GLsizei height, GLuint id, GLuint64 offset) {
  const char *call = "glTexStorageMem2DEXT";
  trace("%s %dx%d", call, width, height);
  Name *memory = memory_of(id);
  REQUIRE(memory, GL_INVALID_VALUE, "the name is not in use");
  REQUIRE(memory->object, GL_INVALID_OPERATION, "nothing has been imported");
  GLuint texture = gl_integer(GL_TEXTURE_BINDING_2D);
  REQUIRE(!(memory->flags & PROTECTED) || name_find(current_context(), PROTECTED_TEXTURE, texture),
          GL_INVALID_OPERATION, "the memory is protected and the texture is not");
  MESA(glTexStorageMem2DEXT)(target, levels, format, width, height, id, offset);
}

static void hook_glCopyImageSubData(GLuint from, GLenum from_target, GLint from_level, GLint from_x,
                                    GLint from_y, GLint from_z, GLuint to, GLenum to_target,
                                    GLint to_level, GLint to_x, GLint to_y, GLint to_z,
                                    GLsizei width, GLsizei height, GLsizei depth) {
  Place source = scrambled(from, (Place){from_level, from_x, from_y, from_z});
  Place target = scrambled(to, (Place){to_level, to_x, to_y, to_z});
  MESA(glCopyImageSubData)
  (from, from_target, source.level, source.x, source.y, source.z, to, to_target, target.level,
   target.x, target.y, target.z, width, height, depth);
}

static void hook_glBufferStorageMemEXT(GLenum target, GLsizeiptr size, GLuint id, GLuint64 offset) {
  const char *call = "glBufferStorageMemEXT";
  Name *memory = memory_of(id);
  REQUIRE(memory, GL_INVALID_VALUE, "the name is not in use");
  REQUIRE(memory->object, GL_INVALID_OPERATION, "nothing has been imported");
  REQUIRE(offset + size <= memory->object->size, GL_INVALID_VALUE, "the memory is too small");
  static uint8_t elsewhere[PAGE] __attribute__((aligned(PAGE)));
  if (setting("gl.scramble", 0)) return pin(bound_buffer(target), elsewhere, size, 0);
  if (!offset || !setting("gl.bufferOffsets", false)) {
    return MESA(glBufferStorageMemEXT)(target, size, id, offset);
  }
  // llvmpipe would ignore the offset.
  pin(bound_buffer(target), memory->object->bytes + offset, size, 0);
}

const Hook memory_hooks[] = {
    HOOK(glBufferStorageMemEXT),
    HOOK(glCopyImageSubData),
    HOOK(glCreateMemoryObjectsEXT),
    HOOK(glDeleteMemoryObjectsEXT),
    HOOK(glDeleteTextures),
    HOOK(glGetMemoryObjectParameterivEXT),
    HOOK(glMemoryObjectParameterivEXT),
    HOOK(glTexParameteri),
    HOOK(glTexStorageMem2DEXT),
    {0},
};
