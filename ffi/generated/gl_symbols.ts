// Generated from the Khronos registry by `deno task generate`. Do not edit.
// deno-fmt-ignore-file

/** Deno symbol definitions of OpenGL 4.6 core, OpenGL ES 3.2 and the interop extensions. */
export const glSymbols = {
  // void glActiveShaderProgram(GLuint pipeline, GLuint program)
  glActiveShaderProgram: { parameters: ["u32", "u32"], result: "void" },
  // void glActiveTexture(GLenum texture)
  glActiveTexture: { parameters: ["u32"], result: "void" },
  // void glAttachShader(GLuint program, GLuint shader)
  glAttachShader: { parameters: ["u32", "u32"], result: "void" },
  // void glBeginConditionalRender(GLuint id, GLenum mode)
  glBeginConditionalRender: { parameters: ["u32", "u32"], result: "void" },
  // void glBeginQuery(GLenum target, GLuint id)
  glBeginQuery: { parameters: ["u32", "u32"], result: "void" },
  // void glBeginQueryIndexed(GLenum target, GLuint index, GLuint id)
  glBeginQueryIndexed: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glBeginTransformFeedback(GLenum primitiveMode)
  glBeginTransformFeedback: { parameters: ["u32"], result: "void" },
  // void glBindAttribLocation(GLuint program, GLuint index, const GLchar *name)
  glBindAttribLocation: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glBindBuffer(GLenum target, GLuint buffer)
  glBindBuffer: { parameters: ["u32", "u32"], result: "void" },
  // void glBindBufferBase(GLenum target, GLuint index, GLuint buffer)
  glBindBufferBase: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glBindBufferRange(GLenum target, GLuint index, GLuint buffer, GLintptr offset, GLsizeiptr size)
  glBindBufferRange: { parameters: ["u32", "u32", "u32", "isize", "isize"], result: "void" },
  // void glBindBuffersBase(GLenum target, GLuint first, GLsizei count, const GLuint *buffers)
  glBindBuffersBase: { parameters: ["u32", "u32", "i32", "buffer"], result: "void" },
  // void glBindBuffersRange(GLenum target, GLuint first, GLsizei count, const GLuint *buffers, const GLintptr *offsets, const GLsizeiptr *sizes)
  glBindBuffersRange: { parameters: ["u32", "u32", "i32", "buffer", "buffer", "buffer"], result: "void" },
  // void glBindFragDataLocation(GLuint program, GLuint color, const GLchar *name)
  glBindFragDataLocation: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glBindFragDataLocationIndexed(GLuint program, GLuint colorNumber, GLuint index, const GLchar *name)
  glBindFragDataLocationIndexed: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glBindFramebuffer(GLenum target, GLuint framebuffer)
  glBindFramebuffer: { parameters: ["u32", "u32"], result: "void" },
  // void glBindImageTexture(GLuint unit, GLuint texture, GLint level, GLboolean layered, GLint layer, GLenum access, GLenum format)
  glBindImageTexture: { parameters: ["u32", "u32", "i32", "u8", "i32", "u32", "u32"], result: "void" },
  // void glBindImageTextures(GLuint first, GLsizei count, const GLuint *textures)
  glBindImageTextures: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glBindProgramPipeline(GLuint pipeline)
  glBindProgramPipeline: { parameters: ["u32"], result: "void" },
  // void glBindRenderbuffer(GLenum target, GLuint renderbuffer)
  glBindRenderbuffer: { parameters: ["u32", "u32"], result: "void" },
  // void glBindSampler(GLuint unit, GLuint sampler)
  glBindSampler: { parameters: ["u32", "u32"], result: "void" },
  // void glBindSamplers(GLuint first, GLsizei count, const GLuint *samplers)
  glBindSamplers: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glBindTexture(GLenum target, GLuint texture)
  glBindTexture: { parameters: ["u32", "u32"], result: "void" },
  // void glBindTextureUnit(GLuint unit, GLuint texture)
  glBindTextureUnit: { parameters: ["u32", "u32"], result: "void" },
  // void glBindTextures(GLuint first, GLsizei count, const GLuint *textures)
  glBindTextures: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glBindTransformFeedback(GLenum target, GLuint id)
  glBindTransformFeedback: { parameters: ["u32", "u32"], result: "void" },
  // void glBindVertexArray(GLuint array)
  glBindVertexArray: { parameters: ["u32"], result: "void" },
  // void glBindVertexBuffer(GLuint bindingindex, GLuint buffer, GLintptr offset, GLsizei stride)
  glBindVertexBuffer: { parameters: ["u32", "u32", "isize", "i32"], result: "void" },
  // void glBindVertexBuffers(GLuint first, GLsizei count, const GLuint *buffers, const GLintptr *offsets, const GLsizei *strides)
  glBindVertexBuffers: { parameters: ["u32", "i32", "buffer", "buffer", "buffer"], result: "void" },
  // void glBlendBarrier()
  glBlendBarrier: { parameters: [], result: "void" },
  // void glBlendColor(GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha)
  glBlendColor: { parameters: ["f32", "f32", "f32", "f32"], result: "void" },
  // void glBlendEquation(GLenum mode)
  glBlendEquation: { parameters: ["u32"], result: "void" },
  // void glBlendEquationSeparate(GLenum modeRGB, GLenum modeAlpha)
  glBlendEquationSeparate: { parameters: ["u32", "u32"], result: "void" },
  // void glBlendEquationSeparatei(GLuint buf, GLenum modeRGB, GLenum modeAlpha)
  glBlendEquationSeparatei: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glBlendEquationi(GLuint buf, GLenum mode)
  glBlendEquationi: { parameters: ["u32", "u32"], result: "void" },
  // void glBlendFunc(GLenum sfactor, GLenum dfactor)
  glBlendFunc: { parameters: ["u32", "u32"], result: "void" },
  // void glBlendFuncSeparate(GLenum sfactorRGB, GLenum dfactorRGB, GLenum sfactorAlpha, GLenum dfactorAlpha)
  glBlendFuncSeparate: { parameters: ["u32", "u32", "u32", "u32"], result: "void" },
  // void glBlendFuncSeparatei(GLuint buf, GLenum srcRGB, GLenum dstRGB, GLenum srcAlpha, GLenum dstAlpha)
  glBlendFuncSeparatei: { parameters: ["u32", "u32", "u32", "u32", "u32"], result: "void" },
  // void glBlendFunci(GLuint buf, GLenum src, GLenum dst)
  glBlendFunci: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glBlitFramebuffer(GLint srcX0, GLint srcY0, GLint srcX1, GLint srcY1, GLint dstX0, GLint dstY0, GLint dstX1, GLint dstY1, GLbitfield mask, GLenum filter)
  glBlitFramebuffer: { parameters: ["i32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "u32", "u32"], result: "void" },
  // void glBlitNamedFramebuffer(GLuint readFramebuffer, GLuint drawFramebuffer, GLint srcX0, GLint srcY0, GLint srcX1, GLint srcY1, GLint dstX0, GLint dstY0, GLint dstX1, GLint dstY1, GLbitfield mask, GLenum filter)
  glBlitNamedFramebuffer: { parameters: ["u32", "u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "u32", "u32"], result: "void" },
  // void glBufferData(GLenum target, GLsizeiptr size, const void *data, GLenum usage)
  glBufferData: { parameters: ["u32", "isize", "buffer", "u32"], result: "void" },
  // void glBufferStorage(GLenum target, GLsizeiptr size, const void *data, GLbitfield flags)
  glBufferStorage: { parameters: ["u32", "isize", "buffer", "u32"], result: "void" },
  // void glBufferStorageEXT(GLenum target, GLsizeiptr size, const void *data, GLbitfield flags)
  glBufferStorageEXT: { parameters: ["u32", "isize", "buffer", "u32"], result: "void" },
  // void glBufferStorageExternalEXT(GLenum target, GLintptr offset, GLsizeiptr size, GLeglClientBufferEXT clientBuffer, GLbitfield flags)
  glBufferStorageExternalEXT: { parameters: ["u32", "isize", "isize", "pointer", "u32"], result: "void" },
  // void glBufferStorageMemEXT(GLenum target, GLsizeiptr size, GLuint memory, GLuint64 offset)
  glBufferStorageMemEXT: { parameters: ["u32", "isize", "u32", "u64"], result: "void" },
  // void glBufferSubData(GLenum target, GLintptr offset, GLsizeiptr size, const void *data)
  glBufferSubData: { parameters: ["u32", "isize", "isize", "buffer"], result: "void" },
  // GLenum glCheckFramebufferStatus(GLenum target)
  glCheckFramebufferStatus: { parameters: ["u32"], result: "u32" },
  // GLenum glCheckNamedFramebufferStatus(GLuint framebuffer, GLenum target)
  glCheckNamedFramebufferStatus: { parameters: ["u32", "u32"], result: "u32" },
  // void glClampColor(GLenum target, GLenum clamp)
  glClampColor: { parameters: ["u32", "u32"], result: "void" },
  // void glClear(GLbitfield mask)
  glClear: { parameters: ["u32"], result: "void" },
  // void glClearBufferData(GLenum target, GLenum internalformat, GLenum format, GLenum type, const void *data)
  glClearBufferData: { parameters: ["u32", "u32", "u32", "u32", "buffer"], result: "void" },
  // void glClearBufferSubData(GLenum target, GLenum internalformat, GLintptr offset, GLsizeiptr size, GLenum format, GLenum type, const void *data)
  glClearBufferSubData: { parameters: ["u32", "u32", "isize", "isize", "u32", "u32", "buffer"], result: "void" },
  // void glClearBufferfi(GLenum buffer, GLint drawbuffer, GLfloat depth, GLint stencil)
  glClearBufferfi: { parameters: ["u32", "i32", "f32", "i32"], result: "void" },
  // void glClearBufferfv(GLenum buffer, GLint drawbuffer, const GLfloat *value)
  glClearBufferfv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glClearBufferiv(GLenum buffer, GLint drawbuffer, const GLint *value)
  glClearBufferiv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glClearBufferuiv(GLenum buffer, GLint drawbuffer, const GLuint *value)
  glClearBufferuiv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glClearColor(GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha)
  glClearColor: { parameters: ["f32", "f32", "f32", "f32"], result: "void" },
  // void glClearDepth(GLdouble depth)
  glClearDepth: { parameters: ["f64"], result: "void" },
  // void glClearDepthf(GLfloat d)
  glClearDepthf: { parameters: ["f32"], result: "void" },
  // void glClearNamedBufferData(GLuint buffer, GLenum internalformat, GLenum format, GLenum type, const void *data)
  glClearNamedBufferData: { parameters: ["u32", "u32", "u32", "u32", "buffer"], result: "void" },
  // void glClearNamedBufferSubData(GLuint buffer, GLenum internalformat, GLintptr offset, GLsizeiptr size, GLenum format, GLenum type, const void *data)
  glClearNamedBufferSubData: { parameters: ["u32", "u32", "isize", "isize", "u32", "u32", "buffer"], result: "void" },
  // void glClearNamedFramebufferfi(GLuint framebuffer, GLenum buffer, GLint drawbuffer, GLfloat depth, GLint stencil)
  glClearNamedFramebufferfi: { parameters: ["u32", "u32", "i32", "f32", "i32"], result: "void" },
  // void glClearNamedFramebufferfv(GLuint framebuffer, GLenum buffer, GLint drawbuffer, const GLfloat *value)
  glClearNamedFramebufferfv: { parameters: ["u32", "u32", "i32", "buffer"], result: "void" },
  // void glClearNamedFramebufferiv(GLuint framebuffer, GLenum buffer, GLint drawbuffer, const GLint *value)
  glClearNamedFramebufferiv: { parameters: ["u32", "u32", "i32", "buffer"], result: "void" },
  // void glClearNamedFramebufferuiv(GLuint framebuffer, GLenum buffer, GLint drawbuffer, const GLuint *value)
  glClearNamedFramebufferuiv: { parameters: ["u32", "u32", "i32", "buffer"], result: "void" },
  // void glClearStencil(GLint s)
  glClearStencil: { parameters: ["i32"], result: "void" },
  // void glClearTexImage(GLuint texture, GLint level, GLenum format, GLenum type, const void *data)
  glClearTexImage: { parameters: ["u32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glClearTexSubImage(GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLint zoffset, GLsizei width, GLsizei height, GLsizei depth, GLenum format, GLenum type, const void *data)
  glClearTexSubImage: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // GLenum glClientWaitSync(GLsync sync, GLbitfield flags, GLuint64 timeout)
  glClientWaitSync: { parameters: ["pointer", "u32", "u64"], result: "u32" },
  // void glClipControl(GLenum origin, GLenum depth)
  glClipControl: { parameters: ["u32", "u32"], result: "void" },
  // void glColorMask(GLboolean red, GLboolean green, GLboolean blue, GLboolean alpha)
  glColorMask: { parameters: ["u8", "u8", "u8", "u8"], result: "void" },
  // void glColorMaski(GLuint index, GLboolean r, GLboolean g, GLboolean b, GLboolean a)
  glColorMaski: { parameters: ["u32", "u8", "u8", "u8", "u8"], result: "void" },
  // void glCompileShader(GLuint shader)
  glCompileShader: { parameters: ["u32"], result: "void" },
  // void glCompressedTexImage1D(GLenum target, GLint level, GLenum internalformat, GLsizei width, GLint border, GLsizei imageSize, const void *data)
  glCompressedTexImage1D: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "buffer"], result: "void" },
  // void glCompressedTexImage2D(GLenum target, GLint level, GLenum internalformat, GLsizei width, GLsizei height, GLint border, GLsizei imageSize, const void *data)
  glCompressedTexImage2D: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "i32", "buffer"], result: "void" },
  // void glCompressedTexImage3D(GLenum target, GLint level, GLenum internalformat, GLsizei width, GLsizei height, GLsizei depth, GLint border, GLsizei imageSize, const void *data)
  glCompressedTexImage3D: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "i32", "i32", "buffer"], result: "void" },
  // void glCompressedTexSubImage1D(GLenum target, GLint level, GLint xoffset, GLsizei width, GLenum format, GLsizei imageSize, const void *data)
  glCompressedTexSubImage1D: { parameters: ["u32", "i32", "i32", "i32", "u32", "i32", "buffer"], result: "void" },
  // void glCompressedTexSubImage2D(GLenum target, GLint level, GLint xoffset, GLint yoffset, GLsizei width, GLsizei height, GLenum format, GLsizei imageSize, const void *data)
  glCompressedTexSubImage2D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "u32", "i32", "buffer"], result: "void" },
  // void glCompressedTexSubImage3D(GLenum target, GLint level, GLint xoffset, GLint yoffset, GLint zoffset, GLsizei width, GLsizei height, GLsizei depth, GLenum format, GLsizei imageSize, const void *data)
  glCompressedTexSubImage3D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "u32", "i32", "buffer"], result: "void" },
  // void glCompressedTextureSubImage1D(GLuint texture, GLint level, GLint xoffset, GLsizei width, GLenum format, GLsizei imageSize, const void *data)
  glCompressedTextureSubImage1D: { parameters: ["u32", "i32", "i32", "i32", "u32", "i32", "buffer"], result: "void" },
  // void glCompressedTextureSubImage2D(GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLsizei width, GLsizei height, GLenum format, GLsizei imageSize, const void *data)
  glCompressedTextureSubImage2D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "u32", "i32", "buffer"], result: "void" },
  // void glCompressedTextureSubImage3D(GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLint zoffset, GLsizei width, GLsizei height, GLsizei depth, GLenum format, GLsizei imageSize, const void *data)
  glCompressedTextureSubImage3D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "u32", "i32", "buffer"], result: "void" },
  // void glCopyBufferSubData(GLenum readTarget, GLenum writeTarget, GLintptr readOffset, GLintptr writeOffset, GLsizeiptr size)
  glCopyBufferSubData: { parameters: ["u32", "u32", "isize", "isize", "isize"], result: "void" },
  // void glCopyImageSubData(GLuint srcName, GLenum srcTarget, GLint srcLevel, GLint srcX, GLint srcY, GLint srcZ, GLuint dstName, GLenum dstTarget, GLint dstLevel, GLint dstX, GLint dstY, GLint dstZ, GLsizei srcWidth, GLsizei srcHeight, GLsizei srcDepth)
  glCopyImageSubData: { parameters: ["u32", "u32", "i32", "i32", "i32", "i32", "u32", "u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glCopyImageSubDataEXT(GLuint srcName, GLenum srcTarget, GLint srcLevel, GLint srcX, GLint srcY, GLint srcZ, GLuint dstName, GLenum dstTarget, GLint dstLevel, GLint dstX, GLint dstY, GLint dstZ, GLsizei srcWidth, GLsizei srcHeight, GLsizei srcDepth)
  glCopyImageSubDataEXT: { parameters: ["u32", "u32", "i32", "i32", "i32", "i32", "u32", "u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glCopyNamedBufferSubData(GLuint readBuffer, GLuint writeBuffer, GLintptr readOffset, GLintptr writeOffset, GLsizeiptr size)
  glCopyNamedBufferSubData: { parameters: ["u32", "u32", "isize", "isize", "isize"], result: "void" },
  // void glCopyTexImage1D(GLenum target, GLint level, GLenum internalformat, GLint x, GLint y, GLsizei width, GLint border)
  glCopyTexImage1D: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glCopyTexImage2D(GLenum target, GLint level, GLenum internalformat, GLint x, GLint y, GLsizei width, GLsizei height, GLint border)
  glCopyTexImage2D: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glCopyTexSubImage1D(GLenum target, GLint level, GLint xoffset, GLint x, GLint y, GLsizei width)
  glCopyTexSubImage1D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glCopyTexSubImage2D(GLenum target, GLint level, GLint xoffset, GLint yoffset, GLint x, GLint y, GLsizei width, GLsizei height)
  glCopyTexSubImage2D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glCopyTexSubImage3D(GLenum target, GLint level, GLint xoffset, GLint yoffset, GLint zoffset, GLint x, GLint y, GLsizei width, GLsizei height)
  glCopyTexSubImage3D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glCopyTextureSubImage1D(GLuint texture, GLint level, GLint xoffset, GLint x, GLint y, GLsizei width)
  glCopyTextureSubImage1D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glCopyTextureSubImage2D(GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLint x, GLint y, GLsizei width, GLsizei height)
  glCopyTextureSubImage2D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glCopyTextureSubImage3D(GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLint zoffset, GLint x, GLint y, GLsizei width, GLsizei height)
  glCopyTextureSubImage3D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glCreateBuffers(GLsizei n, GLuint *buffers)
  glCreateBuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void glCreateFramebuffers(GLsizei n, GLuint *framebuffers)
  glCreateFramebuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void glCreateMemoryObjectsEXT(GLsizei n, GLuint *memoryObjects)
  glCreateMemoryObjectsEXT: { parameters: ["i32", "buffer"], result: "void" },
  // GLuint glCreateProgram()
  glCreateProgram: { parameters: [], result: "u32" },
  // void glCreateProgramPipelines(GLsizei n, GLuint *pipelines)
  glCreateProgramPipelines: { parameters: ["i32", "buffer"], result: "void" },
  // void glCreateQueries(GLenum target, GLsizei n, GLuint *ids)
  glCreateQueries: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glCreateRenderbuffers(GLsizei n, GLuint *renderbuffers)
  glCreateRenderbuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void glCreateSamplers(GLsizei n, GLuint *samplers)
  glCreateSamplers: { parameters: ["i32", "buffer"], result: "void" },
  // void glCreateSemaphoresNV(GLsizei n, GLuint *semaphores)
  glCreateSemaphoresNV: { parameters: ["i32", "buffer"], result: "void" },
  // GLuint glCreateShader(GLenum type)
  glCreateShader: { parameters: ["u32"], result: "u32" },
  // GLuint glCreateShaderProgramv(GLenum type, GLsizei count, const GLchar *const*strings)
  glCreateShaderProgramv: { parameters: ["u32", "i32", "buffer"], result: "u32" },
  // void glCreateTextures(GLenum target, GLsizei n, GLuint *textures)
  glCreateTextures: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glCreateTransformFeedbacks(GLsizei n, GLuint *ids)
  glCreateTransformFeedbacks: { parameters: ["i32", "buffer"], result: "void" },
  // void glCreateVertexArrays(GLsizei n, GLuint *arrays)
  glCreateVertexArrays: { parameters: ["i32", "buffer"], result: "void" },
  // void glCullFace(GLenum mode)
  glCullFace: { parameters: ["u32"], result: "void" },
  // void glDebugMessageCallback(GLDEBUGPROC callback, const void *userParam)
  glDebugMessageCallback: { parameters: ["pointer", "pointer"], result: "void" },
  // void glDebugMessageControl(GLenum source, GLenum type, GLenum severity, GLsizei count, const GLuint *ids, GLboolean enabled)
  glDebugMessageControl: { parameters: ["u32", "u32", "u32", "i32", "buffer", "u8"], result: "void" },
  // void glDebugMessageInsert(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *buf)
  glDebugMessageInsert: { parameters: ["u32", "u32", "u32", "u32", "i32", "buffer"], result: "void" },
  // void glDeleteBuffers(GLsizei n, const GLuint *buffers)
  glDeleteBuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void glDeleteFramebuffers(GLsizei n, const GLuint *framebuffers)
  glDeleteFramebuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void glDeleteMemoryObjectsEXT(GLsizei n, const GLuint *memoryObjects)
  glDeleteMemoryObjectsEXT: { parameters: ["i32", "buffer"], result: "void" },
  // void glDeleteProgram(GLuint program)
  glDeleteProgram: { parameters: ["u32"], result: "void" },
  // void glDeleteProgramPipelines(GLsizei n, const GLuint *pipelines)
  glDeleteProgramPipelines: { parameters: ["i32", "buffer"], result: "void" },
  // void glDeleteQueries(GLsizei n, const GLuint *ids)
  glDeleteQueries: { parameters: ["i32", "buffer"], result: "void" },
  // void glDeleteRenderbuffers(GLsizei n, const GLuint *renderbuffers)
  glDeleteRenderbuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void glDeleteSamplers(GLsizei count, const GLuint *samplers)
  glDeleteSamplers: { parameters: ["i32", "buffer"], result: "void" },
  // void glDeleteSemaphoresEXT(GLsizei n, const GLuint *semaphores)
  glDeleteSemaphoresEXT: { parameters: ["i32", "buffer"], result: "void" },
  // void glDeleteShader(GLuint shader)
  glDeleteShader: { parameters: ["u32"], result: "void" },
  // void glDeleteSync(GLsync sync)
  glDeleteSync: { parameters: ["pointer"], result: "void" },
  // void glDeleteTextures(GLsizei n, const GLuint *textures)
  glDeleteTextures: { parameters: ["i32", "buffer"], result: "void" },
  // void glDeleteTransformFeedbacks(GLsizei n, const GLuint *ids)
  glDeleteTransformFeedbacks: { parameters: ["i32", "buffer"], result: "void" },
  // void glDeleteVertexArrays(GLsizei n, const GLuint *arrays)
  glDeleteVertexArrays: { parameters: ["i32", "buffer"], result: "void" },
  // void glDepthFunc(GLenum func)
  glDepthFunc: { parameters: ["u32"], result: "void" },
  // void glDepthMask(GLboolean flag)
  glDepthMask: { parameters: ["u8"], result: "void" },
  // void glDepthRange(GLdouble n, GLdouble f)
  glDepthRange: { parameters: ["f64", "f64"], result: "void" },
  // void glDepthRangeArrayv(GLuint first, GLsizei count, const GLdouble *v)
  glDepthRangeArrayv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glDepthRangeIndexed(GLuint index, GLdouble n, GLdouble f)
  glDepthRangeIndexed: { parameters: ["u32", "f64", "f64"], result: "void" },
  // void glDepthRangef(GLfloat n, GLfloat f)
  glDepthRangef: { parameters: ["f32", "f32"], result: "void" },
  // void glDetachShader(GLuint program, GLuint shader)
  glDetachShader: { parameters: ["u32", "u32"], result: "void" },
  // void glDisable(GLenum cap)
  glDisable: { parameters: ["u32"], result: "void" },
  // void glDisableVertexArrayAttrib(GLuint vaobj, GLuint index)
  glDisableVertexArrayAttrib: { parameters: ["u32", "u32"], result: "void" },
  // void glDisableVertexAttribArray(GLuint index)
  glDisableVertexAttribArray: { parameters: ["u32"], result: "void" },
  // void glDisablei(GLenum target, GLuint index)
  glDisablei: { parameters: ["u32", "u32"], result: "void" },
  // void glDispatchCompute(GLuint num_groups_x, GLuint num_groups_y, GLuint num_groups_z)
  glDispatchCompute: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glDispatchComputeIndirect(GLintptr indirect)
  glDispatchComputeIndirect: { parameters: ["isize"], result: "void" },
  // void glDrawArrays(GLenum mode, GLint first, GLsizei count)
  glDrawArrays: { parameters: ["u32", "i32", "i32"], result: "void" },
  // void glDrawArraysIndirect(GLenum mode, const void *indirect)
  glDrawArraysIndirect: { parameters: ["u32", "pointer"], result: "void" },
  // void glDrawArraysInstanced(GLenum mode, GLint first, GLsizei count, GLsizei instancecount)
  glDrawArraysInstanced: { parameters: ["u32", "i32", "i32", "i32"], result: "void" },
  // void glDrawArraysInstancedBaseInstance(GLenum mode, GLint first, GLsizei count, GLsizei instancecount, GLuint baseinstance)
  glDrawArraysInstancedBaseInstance: { parameters: ["u32", "i32", "i32", "i32", "u32"], result: "void" },
  // void glDrawBuffer(GLenum buf)
  glDrawBuffer: { parameters: ["u32"], result: "void" },
  // void glDrawBuffers(GLsizei n, const GLenum *bufs)
  glDrawBuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void glDrawElements(GLenum mode, GLsizei count, GLenum type, const void *indices)
  glDrawElements: { parameters: ["u32", "i32", "u32", "pointer"], result: "void" },
  // void glDrawElementsBaseVertex(GLenum mode, GLsizei count, GLenum type, const void *indices, GLint basevertex)
  glDrawElementsBaseVertex: { parameters: ["u32", "i32", "u32", "pointer", "i32"], result: "void" },
  // void glDrawElementsIndirect(GLenum mode, GLenum type, const void *indirect)
  glDrawElementsIndirect: { parameters: ["u32", "u32", "pointer"], result: "void" },
  // void glDrawElementsInstanced(GLenum mode, GLsizei count, GLenum type, const void *indices, GLsizei instancecount)
  glDrawElementsInstanced: { parameters: ["u32", "i32", "u32", "pointer", "i32"], result: "void" },
  // void glDrawElementsInstancedBaseInstance(GLenum mode, GLsizei count, GLenum type, const void *indices, GLsizei instancecount, GLuint baseinstance)
  glDrawElementsInstancedBaseInstance: { parameters: ["u32", "i32", "u32", "pointer", "i32", "u32"], result: "void" },
  // void glDrawElementsInstancedBaseVertex(GLenum mode, GLsizei count, GLenum type, const void *indices, GLsizei instancecount, GLint basevertex)
  glDrawElementsInstancedBaseVertex: { parameters: ["u32", "i32", "u32", "pointer", "i32", "i32"], result: "void" },
  // void glDrawElementsInstancedBaseVertexBaseInstance(GLenum mode, GLsizei count, GLenum type, const void *indices, GLsizei instancecount, GLint basevertex, GLuint baseinstance)
  glDrawElementsInstancedBaseVertexBaseInstance: { parameters: ["u32", "i32", "u32", "pointer", "i32", "i32", "u32"], result: "void" },
  // void glDrawRangeElements(GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type, const void *indices)
  glDrawRangeElements: { parameters: ["u32", "u32", "u32", "i32", "u32", "pointer"], result: "void" },
  // void glDrawRangeElementsBaseVertex(GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type, const void *indices, GLint basevertex)
  glDrawRangeElementsBaseVertex: { parameters: ["u32", "u32", "u32", "i32", "u32", "pointer", "i32"], result: "void" },
  // void glDrawTransformFeedback(GLenum mode, GLuint id)
  glDrawTransformFeedback: { parameters: ["u32", "u32"], result: "void" },
  // void glDrawTransformFeedbackInstanced(GLenum mode, GLuint id, GLsizei instancecount)
  glDrawTransformFeedbackInstanced: { parameters: ["u32", "u32", "i32"], result: "void" },
  // void glDrawTransformFeedbackStream(GLenum mode, GLuint id, GLuint stream)
  glDrawTransformFeedbackStream: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glDrawTransformFeedbackStreamInstanced(GLenum mode, GLuint id, GLuint stream, GLsizei instancecount)
  glDrawTransformFeedbackStreamInstanced: { parameters: ["u32", "u32", "u32", "i32"], result: "void" },
  // void glEGLImageTargetRenderbufferStorageOES(GLenum target, GLeglImageOES image)
  glEGLImageTargetRenderbufferStorageOES: { parameters: ["u32", "pointer"], result: "void" },
  // void glEGLImageTargetTexStorageEXT(GLenum target, GLeglImageOES image, const GLint* attrib_list)
  glEGLImageTargetTexStorageEXT: { parameters: ["u32", "pointer", "buffer"], result: "void" },
  // void glEGLImageTargetTexture2DOES(GLenum target, GLeglImageOES image)
  glEGLImageTargetTexture2DOES: { parameters: ["u32", "pointer"], result: "void" },
  // void glEGLImageTargetTextureStorageEXT(GLuint texture, GLeglImageOES image, const GLint* attrib_list)
  glEGLImageTargetTextureStorageEXT: { parameters: ["u32", "pointer", "buffer"], result: "void" },
  // void glEnable(GLenum cap)
  glEnable: { parameters: ["u32"], result: "void" },
  // void glEnableVertexArrayAttrib(GLuint vaobj, GLuint index)
  glEnableVertexArrayAttrib: { parameters: ["u32", "u32"], result: "void" },
  // void glEnableVertexAttribArray(GLuint index)
  glEnableVertexAttribArray: { parameters: ["u32"], result: "void" },
  // void glEnablei(GLenum target, GLuint index)
  glEnablei: { parameters: ["u32", "u32"], result: "void" },
  // void glEndConditionalRender()
  glEndConditionalRender: { parameters: [], result: "void" },
  // void glEndQuery(GLenum target)
  glEndQuery: { parameters: ["u32"], result: "void" },
  // void glEndQueryIndexed(GLenum target, GLuint index)
  glEndQueryIndexed: { parameters: ["u32", "u32"], result: "void" },
  // void glEndTransformFeedback()
  glEndTransformFeedback: { parameters: [], result: "void" },
  // GLsync glFenceSync(GLenum condition, GLbitfield flags)
  glFenceSync: { parameters: ["u32", "u32"], result: "pointer" },
  // void glFinish()
  glFinish: { parameters: [], result: "void" },
  // void glFlush()
  glFlush: { parameters: [], result: "void" },
  // void glFlushMappedBufferRange(GLenum target, GLintptr offset, GLsizeiptr length)
  glFlushMappedBufferRange: { parameters: ["u32", "isize", "isize"], result: "void" },
  // void glFlushMappedNamedBufferRange(GLuint buffer, GLintptr offset, GLsizeiptr length)
  glFlushMappedNamedBufferRange: { parameters: ["u32", "isize", "isize"], result: "void" },
  // void glFramebufferParameteri(GLenum target, GLenum pname, GLint param)
  glFramebufferParameteri: { parameters: ["u32", "u32", "i32"], result: "void" },
  // void glFramebufferRenderbuffer(GLenum target, GLenum attachment, GLenum renderbuffertarget, GLuint renderbuffer)
  glFramebufferRenderbuffer: { parameters: ["u32", "u32", "u32", "u32"], result: "void" },
  // void glFramebufferTexture(GLenum target, GLenum attachment, GLuint texture, GLint level)
  glFramebufferTexture: { parameters: ["u32", "u32", "u32", "i32"], result: "void" },
  // void glFramebufferTexture1D(GLenum target, GLenum attachment, GLenum textarget, GLuint texture, GLint level)
  glFramebufferTexture1D: { parameters: ["u32", "u32", "u32", "u32", "i32"], result: "void" },
  // void glFramebufferTexture2D(GLenum target, GLenum attachment, GLenum textarget, GLuint texture, GLint level)
  glFramebufferTexture2D: { parameters: ["u32", "u32", "u32", "u32", "i32"], result: "void" },
  // void glFramebufferTexture3D(GLenum target, GLenum attachment, GLenum textarget, GLuint texture, GLint level, GLint zoffset)
  glFramebufferTexture3D: { parameters: ["u32", "u32", "u32", "u32", "i32", "i32"], result: "void" },
  // void glFramebufferTextureLayer(GLenum target, GLenum attachment, GLuint texture, GLint level, GLint layer)
  glFramebufferTextureLayer: { parameters: ["u32", "u32", "u32", "i32", "i32"], result: "void" },
  // void glFrontFace(GLenum mode)
  glFrontFace: { parameters: ["u32"], result: "void" },
  // void glGenBuffers(GLsizei n, GLuint *buffers)
  glGenBuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void glGenFramebuffers(GLsizei n, GLuint *framebuffers)
  glGenFramebuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void glGenProgramPipelines(GLsizei n, GLuint *pipelines)
  glGenProgramPipelines: { parameters: ["i32", "buffer"], result: "void" },
  // void glGenQueries(GLsizei n, GLuint *ids)
  glGenQueries: { parameters: ["i32", "buffer"], result: "void" },
  // void glGenRenderbuffers(GLsizei n, GLuint *renderbuffers)
  glGenRenderbuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void glGenSamplers(GLsizei count, GLuint *samplers)
  glGenSamplers: { parameters: ["i32", "buffer"], result: "void" },
  // void glGenSemaphoresEXT(GLsizei n, GLuint *semaphores)
  glGenSemaphoresEXT: { parameters: ["i32", "buffer"], result: "void" },
  // void glGenTextures(GLsizei n, GLuint *textures)
  glGenTextures: { parameters: ["i32", "buffer"], result: "void" },
  // void glGenTransformFeedbacks(GLsizei n, GLuint *ids)
  glGenTransformFeedbacks: { parameters: ["i32", "buffer"], result: "void" },
  // void glGenVertexArrays(GLsizei n, GLuint *arrays)
  glGenVertexArrays: { parameters: ["i32", "buffer"], result: "void" },
  // void glGenerateMipmap(GLenum target)
  glGenerateMipmap: { parameters: ["u32"], result: "void" },
  // void glGenerateTextureMipmap(GLuint texture)
  glGenerateTextureMipmap: { parameters: ["u32"], result: "void" },
  // void glGetActiveAtomicCounterBufferiv(GLuint program, GLuint bufferIndex, GLenum pname, GLint *params)
  glGetActiveAtomicCounterBufferiv: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetActiveAttrib(GLuint program, GLuint index, GLsizei bufSize, GLsizei *length, GLint *size, GLenum *type, GLchar *name)
  glGetActiveAttrib: { parameters: ["u32", "u32", "i32", "buffer", "buffer", "buffer", "buffer"], result: "void" },
  // void glGetActiveSubroutineName(GLuint program, GLenum shadertype, GLuint index, GLsizei bufSize, GLsizei *length, GLchar *name)
  glGetActiveSubroutineName: { parameters: ["u32", "u32", "u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetActiveSubroutineUniformName(GLuint program, GLenum shadertype, GLuint index, GLsizei bufSize, GLsizei *length, GLchar *name)
  glGetActiveSubroutineUniformName: { parameters: ["u32", "u32", "u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetActiveSubroutineUniformiv(GLuint program, GLenum shadertype, GLuint index, GLenum pname, GLint *values)
  glGetActiveSubroutineUniformiv: { parameters: ["u32", "u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetActiveUniform(GLuint program, GLuint index, GLsizei bufSize, GLsizei *length, GLint *size, GLenum *type, GLchar *name)
  glGetActiveUniform: { parameters: ["u32", "u32", "i32", "buffer", "buffer", "buffer", "buffer"], result: "void" },
  // void glGetActiveUniformBlockName(GLuint program, GLuint uniformBlockIndex, GLsizei bufSize, GLsizei *length, GLchar *uniformBlockName)
  glGetActiveUniformBlockName: { parameters: ["u32", "u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetActiveUniformBlockiv(GLuint program, GLuint uniformBlockIndex, GLenum pname, GLint *params)
  glGetActiveUniformBlockiv: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetActiveUniformName(GLuint program, GLuint uniformIndex, GLsizei bufSize, GLsizei *length, GLchar *uniformName)
  glGetActiveUniformName: { parameters: ["u32", "u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetActiveUniformsiv(GLuint program, GLsizei uniformCount, const GLuint *uniformIndices, GLenum pname, GLint *params)
  glGetActiveUniformsiv: { parameters: ["u32", "i32", "buffer", "u32", "buffer"], result: "void" },
  // void glGetAttachedShaders(GLuint program, GLsizei maxCount, GLsizei *count, GLuint *shaders)
  glGetAttachedShaders: { parameters: ["u32", "i32", "buffer", "buffer"], result: "void" },
  // GLint glGetAttribLocation(GLuint program, const GLchar *name)
  glGetAttribLocation: { parameters: ["u32", "buffer"], result: "i32" },
  // void glGetBooleani_v(GLenum target, GLuint index, GLboolean *data)
  glGetBooleani_v: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetBooleanv(GLenum pname, GLboolean *data)
  glGetBooleanv: { parameters: ["u32", "buffer"], result: "void" },
  // void glGetBufferParameteri64v(GLenum target, GLenum pname, GLint64 *params)
  glGetBufferParameteri64v: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetBufferParameteriv(GLenum target, GLenum pname, GLint *params)
  glGetBufferParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetBufferPointerv(GLenum target, GLenum pname, void **params)
  glGetBufferPointerv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetBufferSubData(GLenum target, GLintptr offset, GLsizeiptr size, void *data)
  glGetBufferSubData: { parameters: ["u32", "isize", "isize", "buffer"], result: "void" },
  // void glGetCompressedTexImage(GLenum target, GLint level, void *img)
  glGetCompressedTexImage: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glGetCompressedTextureImage(GLuint texture, GLint level, GLsizei bufSize, void *pixels)
  glGetCompressedTextureImage: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glGetCompressedTextureSubImage(GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLint zoffset, GLsizei width, GLsizei height, GLsizei depth, GLsizei bufSize, void *pixels)
  glGetCompressedTextureSubImage: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "buffer"], result: "void" },
  // GLuint glGetDebugMessageLog(GLuint count, GLsizei bufSize, GLenum *sources, GLenum *types, GLuint *ids, GLenum *severities, GLsizei *lengths, GLchar *messageLog)
  glGetDebugMessageLog: { parameters: ["u32", "i32", "buffer", "buffer", "buffer", "buffer", "buffer", "buffer"], result: "u32" },
  // void glGetDoublei_v(GLenum target, GLuint index, GLdouble *data)
  glGetDoublei_v: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetDoublev(GLenum pname, GLdouble *data)
  glGetDoublev: { parameters: ["u32", "buffer"], result: "void" },
  // GLenum glGetError()
  glGetError: { parameters: [], result: "u32" },
  // void glGetFloati_v(GLenum target, GLuint index, GLfloat *data)
  glGetFloati_v: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetFloatv(GLenum pname, GLfloat *data)
  glGetFloatv: { parameters: ["u32", "buffer"], result: "void" },
  // GLint glGetFragDataIndex(GLuint program, const GLchar *name)
  glGetFragDataIndex: { parameters: ["u32", "buffer"], result: "i32" },
  // GLint glGetFragDataLocation(GLuint program, const GLchar *name)
  glGetFragDataLocation: { parameters: ["u32", "buffer"], result: "i32" },
  // void glGetFramebufferAttachmentParameteriv(GLenum target, GLenum attachment, GLenum pname, GLint *params)
  glGetFramebufferAttachmentParameteriv: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetFramebufferParameteriv(GLenum target, GLenum pname, GLint *params)
  glGetFramebufferParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // GLenum glGetGraphicsResetStatus()
  glGetGraphicsResetStatus: { parameters: [], result: "u32" },
  // void glGetInteger64i_v(GLenum target, GLuint index, GLint64 *data)
  glGetInteger64i_v: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetInteger64v(GLenum pname, GLint64 *data)
  glGetInteger64v: { parameters: ["u32", "buffer"], result: "void" },
  // void glGetIntegeri_v(GLenum target, GLuint index, GLint *data)
  glGetIntegeri_v: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetIntegerv(GLenum pname, GLint *data)
  glGetIntegerv: { parameters: ["u32", "buffer"], result: "void" },
  // void glGetInternalformati64v(GLenum target, GLenum internalformat, GLenum pname, GLsizei count, GLint64 *params)
  glGetInternalformati64v: { parameters: ["u32", "u32", "u32", "i32", "buffer"], result: "void" },
  // void glGetInternalformativ(GLenum target, GLenum internalformat, GLenum pname, GLsizei count, GLint *params)
  glGetInternalformativ: { parameters: ["u32", "u32", "u32", "i32", "buffer"], result: "void" },
  // void glGetMemoryObjectParameterivEXT(GLuint memoryObject, GLenum pname, GLint *params)
  glGetMemoryObjectParameterivEXT: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetMultisamplefv(GLenum pname, GLuint index, GLfloat *val)
  glGetMultisamplefv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetNamedBufferParameteri64v(GLuint buffer, GLenum pname, GLint64 *params)
  glGetNamedBufferParameteri64v: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetNamedBufferParameteriv(GLuint buffer, GLenum pname, GLint *params)
  glGetNamedBufferParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetNamedBufferPointerv(GLuint buffer, GLenum pname, void **params)
  glGetNamedBufferPointerv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetNamedBufferSubData(GLuint buffer, GLintptr offset, GLsizeiptr size, void *data)
  glGetNamedBufferSubData: { parameters: ["u32", "isize", "isize", "buffer"], result: "void" },
  // void glGetNamedFramebufferAttachmentParameteriv(GLuint framebuffer, GLenum attachment, GLenum pname, GLint *params)
  glGetNamedFramebufferAttachmentParameteriv: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetNamedFramebufferParameteriv(GLuint framebuffer, GLenum pname, GLint *param)
  glGetNamedFramebufferParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetNamedRenderbufferParameteriv(GLuint renderbuffer, GLenum pname, GLint *params)
  glGetNamedRenderbufferParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetObjectLabel(GLenum identifier, GLuint name, GLsizei bufSize, GLsizei *length, GLchar *label)
  glGetObjectLabel: { parameters: ["u32", "u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetObjectPtrLabel(const void *ptr, GLsizei bufSize, GLsizei *length, GLchar *label)
  glGetObjectPtrLabel: { parameters: ["buffer", "i32", "buffer", "buffer"], result: "void" },
  // void glGetPointerv(GLenum pname, void **params)
  glGetPointerv: { parameters: ["u32", "buffer"], result: "void" },
  // void glGetProgramBinary(GLuint program, GLsizei bufSize, GLsizei *length, GLenum *binaryFormat, void *binary)
  glGetProgramBinary: { parameters: ["u32", "i32", "buffer", "buffer", "buffer"], result: "void" },
  // void glGetProgramInfoLog(GLuint program, GLsizei bufSize, GLsizei *length, GLchar *infoLog)
  glGetProgramInfoLog: { parameters: ["u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetProgramInterfaceiv(GLuint program, GLenum programInterface, GLenum pname, GLint *params)
  glGetProgramInterfaceiv: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetProgramPipelineInfoLog(GLuint pipeline, GLsizei bufSize, GLsizei *length, GLchar *infoLog)
  glGetProgramPipelineInfoLog: { parameters: ["u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetProgramPipelineiv(GLuint pipeline, GLenum pname, GLint *params)
  glGetProgramPipelineiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // GLuint glGetProgramResourceIndex(GLuint program, GLenum programInterface, const GLchar *name)
  glGetProgramResourceIndex: { parameters: ["u32", "u32", "buffer"], result: "u32" },
  // GLint glGetProgramResourceLocation(GLuint program, GLenum programInterface, const GLchar *name)
  glGetProgramResourceLocation: { parameters: ["u32", "u32", "buffer"], result: "i32" },
  // GLint glGetProgramResourceLocationIndex(GLuint program, GLenum programInterface, const GLchar *name)
  glGetProgramResourceLocationIndex: { parameters: ["u32", "u32", "buffer"], result: "i32" },
  // void glGetProgramResourceName(GLuint program, GLenum programInterface, GLuint index, GLsizei bufSize, GLsizei *length, GLchar *name)
  glGetProgramResourceName: { parameters: ["u32", "u32", "u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetProgramResourceiv(GLuint program, GLenum programInterface, GLuint index, GLsizei propCount, const GLenum *props, GLsizei count, GLsizei *length, GLint *params)
  glGetProgramResourceiv: { parameters: ["u32", "u32", "u32", "i32", "buffer", "i32", "buffer", "buffer"], result: "void" },
  // void glGetProgramStageiv(GLuint program, GLenum shadertype, GLenum pname, GLint *values)
  glGetProgramStageiv: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetProgramiv(GLuint program, GLenum pname, GLint *params)
  glGetProgramiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetQueryBufferObjecti64v(GLuint id, GLuint buffer, GLenum pname, GLintptr offset)
  glGetQueryBufferObjecti64v: { parameters: ["u32", "u32", "u32", "isize"], result: "void" },
  // void glGetQueryBufferObjectiv(GLuint id, GLuint buffer, GLenum pname, GLintptr offset)
  glGetQueryBufferObjectiv: { parameters: ["u32", "u32", "u32", "isize"], result: "void" },
  // void glGetQueryBufferObjectui64v(GLuint id, GLuint buffer, GLenum pname, GLintptr offset)
  glGetQueryBufferObjectui64v: { parameters: ["u32", "u32", "u32", "isize"], result: "void" },
  // void glGetQueryBufferObjectuiv(GLuint id, GLuint buffer, GLenum pname, GLintptr offset)
  glGetQueryBufferObjectuiv: { parameters: ["u32", "u32", "u32", "isize"], result: "void" },
  // void glGetQueryIndexediv(GLenum target, GLuint index, GLenum pname, GLint *params)
  glGetQueryIndexediv: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetQueryObjecti64v(GLuint id, GLenum pname, GLint64 *params)
  glGetQueryObjecti64v: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetQueryObjectiv(GLuint id, GLenum pname, GLint *params)
  glGetQueryObjectiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetQueryObjectui64v(GLuint id, GLenum pname, GLuint64 *params)
  glGetQueryObjectui64v: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetQueryObjectuiv(GLuint id, GLenum pname, GLuint *params)
  glGetQueryObjectuiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetQueryiv(GLenum target, GLenum pname, GLint *params)
  glGetQueryiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetRenderbufferParameteriv(GLenum target, GLenum pname, GLint *params)
  glGetRenderbufferParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetSamplerParameterIiv(GLuint sampler, GLenum pname, GLint *params)
  glGetSamplerParameterIiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetSamplerParameterIuiv(GLuint sampler, GLenum pname, GLuint *params)
  glGetSamplerParameterIuiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetSamplerParameterfv(GLuint sampler, GLenum pname, GLfloat *params)
  glGetSamplerParameterfv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetSamplerParameteriv(GLuint sampler, GLenum pname, GLint *params)
  glGetSamplerParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetSemaphoreParameterivNV(GLuint semaphore, GLenum pname, GLint *params)
  glGetSemaphoreParameterivNV: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetSemaphoreParameterui64vEXT(GLuint semaphore, GLenum pname, GLuint64 *params)
  glGetSemaphoreParameterui64vEXT: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetShaderInfoLog(GLuint shader, GLsizei bufSize, GLsizei *length, GLchar *infoLog)
  glGetShaderInfoLog: { parameters: ["u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetShaderPrecisionFormat(GLenum shadertype, GLenum precisiontype, GLint *range, GLint *precision)
  glGetShaderPrecisionFormat: { parameters: ["u32", "u32", "buffer", "buffer"], result: "void" },
  // void glGetShaderSource(GLuint shader, GLsizei bufSize, GLsizei *length, GLchar *source)
  glGetShaderSource: { parameters: ["u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetShaderiv(GLuint shader, GLenum pname, GLint *params)
  glGetShaderiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // const GLubyte *glGetString(GLenum name)
  glGetString: { parameters: ["u32"], result: "pointer" },
  // const GLubyte *glGetStringi(GLenum name, GLuint index)
  glGetStringi: { parameters: ["u32", "u32"], result: "pointer" },
  // GLuint glGetSubroutineIndex(GLuint program, GLenum shadertype, const GLchar *name)
  glGetSubroutineIndex: { parameters: ["u32", "u32", "buffer"], result: "u32" },
  // GLint glGetSubroutineUniformLocation(GLuint program, GLenum shadertype, const GLchar *name)
  glGetSubroutineUniformLocation: { parameters: ["u32", "u32", "buffer"], result: "i32" },
  // void glGetSynciv(GLsync sync, GLenum pname, GLsizei count, GLsizei *length, GLint *values)
  glGetSynciv: { parameters: ["pointer", "u32", "i32", "buffer", "buffer"], result: "void" },
  // void glGetTexImage(GLenum target, GLint level, GLenum format, GLenum type, void *pixels)
  glGetTexImage: { parameters: ["u32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glGetTexLevelParameterfv(GLenum target, GLint level, GLenum pname, GLfloat *params)
  glGetTexLevelParameterfv: { parameters: ["u32", "i32", "u32", "buffer"], result: "void" },
  // void glGetTexLevelParameteriv(GLenum target, GLint level, GLenum pname, GLint *params)
  glGetTexLevelParameteriv: { parameters: ["u32", "i32", "u32", "buffer"], result: "void" },
  // void glGetTexParameterIiv(GLenum target, GLenum pname, GLint *params)
  glGetTexParameterIiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetTexParameterIuiv(GLenum target, GLenum pname, GLuint *params)
  glGetTexParameterIuiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetTexParameterfv(GLenum target, GLenum pname, GLfloat *params)
  glGetTexParameterfv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetTexParameteriv(GLenum target, GLenum pname, GLint *params)
  glGetTexParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetTextureImage(GLuint texture, GLint level, GLenum format, GLenum type, GLsizei bufSize, void *pixels)
  glGetTextureImage: { parameters: ["u32", "i32", "u32", "u32", "i32", "buffer"], result: "void" },
  // void glGetTextureLevelParameterfv(GLuint texture, GLint level, GLenum pname, GLfloat *params)
  glGetTextureLevelParameterfv: { parameters: ["u32", "i32", "u32", "buffer"], result: "void" },
  // void glGetTextureLevelParameteriv(GLuint texture, GLint level, GLenum pname, GLint *params)
  glGetTextureLevelParameteriv: { parameters: ["u32", "i32", "u32", "buffer"], result: "void" },
  // void glGetTextureParameterIiv(GLuint texture, GLenum pname, GLint *params)
  glGetTextureParameterIiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetTextureParameterIuiv(GLuint texture, GLenum pname, GLuint *params)
  glGetTextureParameterIuiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetTextureParameterfv(GLuint texture, GLenum pname, GLfloat *params)
  glGetTextureParameterfv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetTextureParameteriv(GLuint texture, GLenum pname, GLint *params)
  glGetTextureParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetTextureSubImage(GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLint zoffset, GLsizei width, GLsizei height, GLsizei depth, GLenum format, GLenum type, GLsizei bufSize, void *pixels)
  glGetTextureSubImage: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "u32", "u32", "i32", "buffer"], result: "void" },
  // void glGetTransformFeedbackVarying(GLuint program, GLuint index, GLsizei bufSize, GLsizei *length, GLsizei *size, GLenum *type, GLchar *name)
  glGetTransformFeedbackVarying: { parameters: ["u32", "u32", "i32", "buffer", "buffer", "buffer", "buffer"], result: "void" },
  // void glGetTransformFeedbacki64_v(GLuint xfb, GLenum pname, GLuint index, GLint64 *param)
  glGetTransformFeedbacki64_v: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetTransformFeedbacki_v(GLuint xfb, GLenum pname, GLuint index, GLint *param)
  glGetTransformFeedbacki_v: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetTransformFeedbackiv(GLuint xfb, GLenum pname, GLint *param)
  glGetTransformFeedbackiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // GLuint glGetUniformBlockIndex(GLuint program, const GLchar *uniformBlockName)
  glGetUniformBlockIndex: { parameters: ["u32", "buffer"], result: "u32" },
  // void glGetUniformIndices(GLuint program, GLsizei uniformCount, const GLchar *const*uniformNames, GLuint *uniformIndices)
  glGetUniformIndices: { parameters: ["u32", "i32", "buffer", "buffer"], result: "void" },
  // GLint glGetUniformLocation(GLuint program, const GLchar *name)
  glGetUniformLocation: { parameters: ["u32", "buffer"], result: "i32" },
  // void glGetUniformSubroutineuiv(GLenum shadertype, GLint location, GLuint *params)
  glGetUniformSubroutineuiv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glGetUniformdv(GLuint program, GLint location, GLdouble *params)
  glGetUniformdv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glGetUniformfv(GLuint program, GLint location, GLfloat *params)
  glGetUniformfv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glGetUniformiv(GLuint program, GLint location, GLint *params)
  glGetUniformiv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glGetUniformuiv(GLuint program, GLint location, GLuint *params)
  glGetUniformuiv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glGetUnsignedBytei_vEXT(GLenum target, GLuint index, GLubyte *data)
  glGetUnsignedBytei_vEXT: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetUnsignedBytevEXT(GLenum pname, GLubyte *data)
  glGetUnsignedBytevEXT: { parameters: ["u32", "buffer"], result: "void" },
  // void glGetVertexArrayIndexed64iv(GLuint vaobj, GLuint index, GLenum pname, GLint64 *param)
  glGetVertexArrayIndexed64iv: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetVertexArrayIndexediv(GLuint vaobj, GLuint index, GLenum pname, GLint *param)
  glGetVertexArrayIndexediv: { parameters: ["u32", "u32", "u32", "buffer"], result: "void" },
  // void glGetVertexArrayiv(GLuint vaobj, GLenum pname, GLint *param)
  glGetVertexArrayiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetVertexAttribIiv(GLuint index, GLenum pname, GLint *params)
  glGetVertexAttribIiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetVertexAttribIuiv(GLuint index, GLenum pname, GLuint *params)
  glGetVertexAttribIuiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetVertexAttribLdv(GLuint index, GLenum pname, GLdouble *params)
  glGetVertexAttribLdv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetVertexAttribPointerv(GLuint index, GLenum pname, void **pointer)
  glGetVertexAttribPointerv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetVertexAttribdv(GLuint index, GLenum pname, GLdouble *params)
  glGetVertexAttribdv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetVertexAttribfv(GLuint index, GLenum pname, GLfloat *params)
  glGetVertexAttribfv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetVertexAttribiv(GLuint index, GLenum pname, GLint *params)
  glGetVertexAttribiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glGetnCompressedTexImage(GLenum target, GLint lod, GLsizei bufSize, void *pixels)
  glGetnCompressedTexImage: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glGetnTexImage(GLenum target, GLint level, GLenum format, GLenum type, GLsizei bufSize, void *pixels)
  glGetnTexImage: { parameters: ["u32", "i32", "u32", "u32", "i32", "buffer"], result: "void" },
  // void glGetnUniformdv(GLuint program, GLint location, GLsizei bufSize, GLdouble *params)
  glGetnUniformdv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glGetnUniformfv(GLuint program, GLint location, GLsizei bufSize, GLfloat *params)
  glGetnUniformfv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glGetnUniformiv(GLuint program, GLint location, GLsizei bufSize, GLint *params)
  glGetnUniformiv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glGetnUniformuiv(GLuint program, GLint location, GLsizei bufSize, GLuint *params)
  glGetnUniformuiv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glHint(GLenum target, GLenum mode)
  glHint: { parameters: ["u32", "u32"], result: "void" },
  // void glImportMemoryFdEXT(GLuint memory, GLuint64 size, GLenum handleType, GLint fd)
  glImportMemoryFdEXT: { parameters: ["u32", "u64", "u32", "i32"], result: "void" },
  // void glImportMemoryWin32HandleEXT(GLuint memory, GLuint64 size, GLenum handleType, void *handle)
  glImportMemoryWin32HandleEXT: { parameters: ["u32", "u64", "u32", "pointer"], result: "void" },
  // void glImportMemoryWin32NameEXT(GLuint memory, GLuint64 size, GLenum handleType, const void *name)
  glImportMemoryWin32NameEXT: { parameters: ["u32", "u64", "u32", "buffer"], result: "void" },
  // void glImportMemoryZirconHandleANGLE(GLuint memory, GLuint64 size, GLenum handleType, GLuint handle)
  glImportMemoryZirconHandleANGLE: { parameters: ["u32", "u64", "u32", "u32"], result: "void" },
  // void glImportSemaphoreFdEXT(GLuint semaphore, GLenum handleType, GLint fd)
  glImportSemaphoreFdEXT: { parameters: ["u32", "u32", "i32"], result: "void" },
  // void glImportSemaphoreWin32HandleEXT(GLuint semaphore, GLenum handleType, void *handle)
  glImportSemaphoreWin32HandleEXT: { parameters: ["u32", "u32", "pointer"], result: "void" },
  // void glImportSemaphoreWin32NameEXT(GLuint semaphore, GLenum handleType, const void *name)
  glImportSemaphoreWin32NameEXT: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glImportSemaphoreZirconHandleANGLE(GLuint semaphore, GLenum handleType, GLuint handle)
  glImportSemaphoreZirconHandleANGLE: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glInvalidateBufferData(GLuint buffer)
  glInvalidateBufferData: { parameters: ["u32"], result: "void" },
  // void glInvalidateBufferSubData(GLuint buffer, GLintptr offset, GLsizeiptr length)
  glInvalidateBufferSubData: { parameters: ["u32", "isize", "isize"], result: "void" },
  // void glInvalidateFramebuffer(GLenum target, GLsizei numAttachments, const GLenum *attachments)
  glInvalidateFramebuffer: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glInvalidateNamedFramebufferData(GLuint framebuffer, GLsizei numAttachments, const GLenum *attachments)
  glInvalidateNamedFramebufferData: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glInvalidateNamedFramebufferSubData(GLuint framebuffer, GLsizei numAttachments, const GLenum *attachments, GLint x, GLint y, GLsizei width, GLsizei height)
  glInvalidateNamedFramebufferSubData: { parameters: ["u32", "i32", "buffer", "i32", "i32", "i32", "i32"], result: "void" },
  // void glInvalidateSubFramebuffer(GLenum target, GLsizei numAttachments, const GLenum *attachments, GLint x, GLint y, GLsizei width, GLsizei height)
  glInvalidateSubFramebuffer: { parameters: ["u32", "i32", "buffer", "i32", "i32", "i32", "i32"], result: "void" },
  // void glInvalidateTexImage(GLuint texture, GLint level)
  glInvalidateTexImage: { parameters: ["u32", "i32"], result: "void" },
  // void glInvalidateTexSubImage(GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLint zoffset, GLsizei width, GLsizei height, GLsizei depth)
  glInvalidateTexSubImage: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // GLboolean glIsBuffer(GLuint buffer)
  glIsBuffer: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsEnabled(GLenum cap)
  glIsEnabled: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsEnabledi(GLenum target, GLuint index)
  glIsEnabledi: { parameters: ["u32", "u32"], result: "u8" },
  // GLboolean glIsFramebuffer(GLuint framebuffer)
  glIsFramebuffer: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsMemoryObjectEXT(GLuint memoryObject)
  glIsMemoryObjectEXT: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsProgram(GLuint program)
  glIsProgram: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsProgramPipeline(GLuint pipeline)
  glIsProgramPipeline: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsQuery(GLuint id)
  glIsQuery: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsRenderbuffer(GLuint renderbuffer)
  glIsRenderbuffer: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsSampler(GLuint sampler)
  glIsSampler: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsSemaphoreEXT(GLuint semaphore)
  glIsSemaphoreEXT: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsShader(GLuint shader)
  glIsShader: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsSync(GLsync sync)
  glIsSync: { parameters: ["pointer"], result: "u8" },
  // GLboolean glIsTexture(GLuint texture)
  glIsTexture: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsTransformFeedback(GLuint id)
  glIsTransformFeedback: { parameters: ["u32"], result: "u8" },
  // GLboolean glIsVertexArray(GLuint array)
  glIsVertexArray: { parameters: ["u32"], result: "u8" },
  // void glLineWidth(GLfloat width)
  glLineWidth: { parameters: ["f32"], result: "void" },
  // void glLinkProgram(GLuint program)
  glLinkProgram: { parameters: ["u32"], result: "void" },
  // void glLogicOp(GLenum opcode)
  glLogicOp: { parameters: ["u32"], result: "void" },
  // void *glMapBuffer(GLenum target, GLenum access)
  glMapBuffer: { parameters: ["u32", "u32"], result: "pointer" },
  // void *glMapBufferRange(GLenum target, GLintptr offset, GLsizeiptr length, GLbitfield access)
  glMapBufferRange: { parameters: ["u32", "isize", "isize", "u32"], result: "pointer" },
  // void *glMapNamedBuffer(GLuint buffer, GLenum access)
  glMapNamedBuffer: { parameters: ["u32", "u32"], result: "pointer" },
  // void *glMapNamedBufferRange(GLuint buffer, GLintptr offset, GLsizeiptr length, GLbitfield access)
  glMapNamedBufferRange: { parameters: ["u32", "isize", "isize", "u32"], result: "pointer" },
  // void glMemoryBarrier(GLbitfield barriers)
  glMemoryBarrier: { parameters: ["u32"], result: "void" },
  // void glMemoryBarrierByRegion(GLbitfield barriers)
  glMemoryBarrierByRegion: { parameters: ["u32"], result: "void" },
  // void glMemoryObjectParameterivEXT(GLuint memoryObject, GLenum pname, const GLint *params)
  glMemoryObjectParameterivEXT: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glMinSampleShading(GLfloat value)
  glMinSampleShading: { parameters: ["f32"], result: "void" },
  // void glMultiDrawArrays(GLenum mode, const GLint *first, const GLsizei *count, GLsizei drawcount)
  glMultiDrawArrays: { parameters: ["u32", "buffer", "buffer", "i32"], result: "void" },
  // void glMultiDrawArraysIndirect(GLenum mode, const void *indirect, GLsizei drawcount, GLsizei stride)
  glMultiDrawArraysIndirect: { parameters: ["u32", "pointer", "i32", "i32"], result: "void" },
  // void glMultiDrawArraysIndirectCount(GLenum mode, const void *indirect, GLintptr drawcount, GLsizei maxdrawcount, GLsizei stride)
  glMultiDrawArraysIndirectCount: { parameters: ["u32", "pointer", "isize", "i32", "i32"], result: "void" },
  // void glMultiDrawElements(GLenum mode, const GLsizei *count, GLenum type, const void *const*indices, GLsizei drawcount)
  glMultiDrawElements: { parameters: ["u32", "buffer", "u32", "buffer", "i32"], result: "void" },
  // void glMultiDrawElementsBaseVertex(GLenum mode, const GLsizei *count, GLenum type, const void *const*indices, GLsizei drawcount, const GLint *basevertex)
  glMultiDrawElementsBaseVertex: { parameters: ["u32", "buffer", "u32", "buffer", "i32", "buffer"], result: "void" },
  // void glMultiDrawElementsIndirect(GLenum mode, GLenum type, const void *indirect, GLsizei drawcount, GLsizei stride)
  glMultiDrawElementsIndirect: { parameters: ["u32", "u32", "pointer", "i32", "i32"], result: "void" },
  // void glMultiDrawElementsIndirectCount(GLenum mode, GLenum type, const void *indirect, GLintptr drawcount, GLsizei maxdrawcount, GLsizei stride)
  glMultiDrawElementsIndirectCount: { parameters: ["u32", "u32", "pointer", "isize", "i32", "i32"], result: "void" },
  // void glNamedBufferData(GLuint buffer, GLsizeiptr size, const void *data, GLenum usage)
  glNamedBufferData: { parameters: ["u32", "isize", "buffer", "u32"], result: "void" },
  // void glNamedBufferStorage(GLuint buffer, GLsizeiptr size, const void *data, GLbitfield flags)
  glNamedBufferStorage: { parameters: ["u32", "isize", "buffer", "u32"], result: "void" },
  // void glNamedBufferStorageExternalEXT(GLuint buffer, GLintptr offset, GLsizeiptr size, GLeglClientBufferEXT clientBuffer, GLbitfield flags)
  glNamedBufferStorageExternalEXT: { parameters: ["u32", "isize", "isize", "pointer", "u32"], result: "void" },
  // void glNamedBufferStorageMemEXT(GLuint buffer, GLsizeiptr size, GLuint memory, GLuint64 offset)
  glNamedBufferStorageMemEXT: { parameters: ["u32", "isize", "u32", "u64"], result: "void" },
  // void glNamedBufferSubData(GLuint buffer, GLintptr offset, GLsizeiptr size, const void *data)
  glNamedBufferSubData: { parameters: ["u32", "isize", "isize", "buffer"], result: "void" },
  // void glNamedFramebufferDrawBuffer(GLuint framebuffer, GLenum buf)
  glNamedFramebufferDrawBuffer: { parameters: ["u32", "u32"], result: "void" },
  // void glNamedFramebufferDrawBuffers(GLuint framebuffer, GLsizei n, const GLenum *bufs)
  glNamedFramebufferDrawBuffers: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glNamedFramebufferParameteri(GLuint framebuffer, GLenum pname, GLint param)
  glNamedFramebufferParameteri: { parameters: ["u32", "u32", "i32"], result: "void" },
  // void glNamedFramebufferReadBuffer(GLuint framebuffer, GLenum src)
  glNamedFramebufferReadBuffer: { parameters: ["u32", "u32"], result: "void" },
  // void glNamedFramebufferRenderbuffer(GLuint framebuffer, GLenum attachment, GLenum renderbuffertarget, GLuint renderbuffer)
  glNamedFramebufferRenderbuffer: { parameters: ["u32", "u32", "u32", "u32"], result: "void" },
  // void glNamedFramebufferTexture(GLuint framebuffer, GLenum attachment, GLuint texture, GLint level)
  glNamedFramebufferTexture: { parameters: ["u32", "u32", "u32", "i32"], result: "void" },
  // void glNamedFramebufferTextureLayer(GLuint framebuffer, GLenum attachment, GLuint texture, GLint level, GLint layer)
  glNamedFramebufferTextureLayer: { parameters: ["u32", "u32", "u32", "i32", "i32"], result: "void" },
  // void glNamedRenderbufferStorage(GLuint renderbuffer, GLenum internalformat, GLsizei width, GLsizei height)
  glNamedRenderbufferStorage: { parameters: ["u32", "u32", "i32", "i32"], result: "void" },
  // void glNamedRenderbufferStorageMultisample(GLuint renderbuffer, GLsizei samples, GLenum internalformat, GLsizei width, GLsizei height)
  glNamedRenderbufferStorageMultisample: { parameters: ["u32", "i32", "u32", "i32", "i32"], result: "void" },
  // void glObjectLabel(GLenum identifier, GLuint name, GLsizei length, const GLchar *label)
  glObjectLabel: { parameters: ["u32", "u32", "i32", "buffer"], result: "void" },
  // void glObjectPtrLabel(const void *ptr, GLsizei length, const GLchar *label)
  glObjectPtrLabel: { parameters: ["buffer", "i32", "buffer"], result: "void" },
  // void glPatchParameterfv(GLenum pname, const GLfloat *values)
  glPatchParameterfv: { parameters: ["u32", "buffer"], result: "void" },
  // void glPatchParameteri(GLenum pname, GLint value)
  glPatchParameteri: { parameters: ["u32", "i32"], result: "void" },
  // void glPauseTransformFeedback()
  glPauseTransformFeedback: { parameters: [], result: "void" },
  // void glPixelStoref(GLenum pname, GLfloat param)
  glPixelStoref: { parameters: ["u32", "f32"], result: "void" },
  // void glPixelStorei(GLenum pname, GLint param)
  glPixelStorei: { parameters: ["u32", "i32"], result: "void" },
  // void glPointParameterf(GLenum pname, GLfloat param)
  glPointParameterf: { parameters: ["u32", "f32"], result: "void" },
  // void glPointParameterfv(GLenum pname, const GLfloat *params)
  glPointParameterfv: { parameters: ["u32", "buffer"], result: "void" },
  // void glPointParameteri(GLenum pname, GLint param)
  glPointParameteri: { parameters: ["u32", "i32"], result: "void" },
  // void glPointParameteriv(GLenum pname, const GLint *params)
  glPointParameteriv: { parameters: ["u32", "buffer"], result: "void" },
  // void glPointSize(GLfloat size)
  glPointSize: { parameters: ["f32"], result: "void" },
  // void glPolygonMode(GLenum face, GLenum mode)
  glPolygonMode: { parameters: ["u32", "u32"], result: "void" },
  // void glPolygonOffset(GLfloat factor, GLfloat units)
  glPolygonOffset: { parameters: ["f32", "f32"], result: "void" },
  // void glPolygonOffsetClamp(GLfloat factor, GLfloat units, GLfloat clamp)
  glPolygonOffsetClamp: { parameters: ["f32", "f32", "f32"], result: "void" },
  // void glPopDebugGroup()
  glPopDebugGroup: { parameters: [], result: "void" },
  // void glPrimitiveBoundingBox(GLfloat minX, GLfloat minY, GLfloat minZ, GLfloat minW, GLfloat maxX, GLfloat maxY, GLfloat maxZ, GLfloat maxW)
  glPrimitiveBoundingBox: { parameters: ["f32", "f32", "f32", "f32", "f32", "f32", "f32", "f32"], result: "void" },
  // void glPrimitiveRestartIndex(GLuint index)
  glPrimitiveRestartIndex: { parameters: ["u32"], result: "void" },
  // void glProgramBinary(GLuint program, GLenum binaryFormat, const void *binary, GLsizei length)
  glProgramBinary: { parameters: ["u32", "u32", "buffer", "i32"], result: "void" },
  // void glProgramParameteri(GLuint program, GLenum pname, GLint value)
  glProgramParameteri: { parameters: ["u32", "u32", "i32"], result: "void" },
  // void glProgramUniform1d(GLuint program, GLint location, GLdouble v0)
  glProgramUniform1d: { parameters: ["u32", "i32", "f64"], result: "void" },
  // void glProgramUniform1dv(GLuint program, GLint location, GLsizei count, const GLdouble *value)
  glProgramUniform1dv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform1f(GLuint program, GLint location, GLfloat v0)
  glProgramUniform1f: { parameters: ["u32", "i32", "f32"], result: "void" },
  // void glProgramUniform1fv(GLuint program, GLint location, GLsizei count, const GLfloat *value)
  glProgramUniform1fv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform1i(GLuint program, GLint location, GLint v0)
  glProgramUniform1i: { parameters: ["u32", "i32", "i32"], result: "void" },
  // void glProgramUniform1iv(GLuint program, GLint location, GLsizei count, const GLint *value)
  glProgramUniform1iv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform1ui(GLuint program, GLint location, GLuint v0)
  glProgramUniform1ui: { parameters: ["u32", "i32", "u32"], result: "void" },
  // void glProgramUniform1uiv(GLuint program, GLint location, GLsizei count, const GLuint *value)
  glProgramUniform1uiv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform2d(GLuint program, GLint location, GLdouble v0, GLdouble v1)
  glProgramUniform2d: { parameters: ["u32", "i32", "f64", "f64"], result: "void" },
  // void glProgramUniform2dv(GLuint program, GLint location, GLsizei count, const GLdouble *value)
  glProgramUniform2dv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform2f(GLuint program, GLint location, GLfloat v0, GLfloat v1)
  glProgramUniform2f: { parameters: ["u32", "i32", "f32", "f32"], result: "void" },
  // void glProgramUniform2fv(GLuint program, GLint location, GLsizei count, const GLfloat *value)
  glProgramUniform2fv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform2i(GLuint program, GLint location, GLint v0, GLint v1)
  glProgramUniform2i: { parameters: ["u32", "i32", "i32", "i32"], result: "void" },
  // void glProgramUniform2iv(GLuint program, GLint location, GLsizei count, const GLint *value)
  glProgramUniform2iv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform2ui(GLuint program, GLint location, GLuint v0, GLuint v1)
  glProgramUniform2ui: { parameters: ["u32", "i32", "u32", "u32"], result: "void" },
  // void glProgramUniform2uiv(GLuint program, GLint location, GLsizei count, const GLuint *value)
  glProgramUniform2uiv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform3d(GLuint program, GLint location, GLdouble v0, GLdouble v1, GLdouble v2)
  glProgramUniform3d: { parameters: ["u32", "i32", "f64", "f64", "f64"], result: "void" },
  // void glProgramUniform3dv(GLuint program, GLint location, GLsizei count, const GLdouble *value)
  glProgramUniform3dv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform3f(GLuint program, GLint location, GLfloat v0, GLfloat v1, GLfloat v2)
  glProgramUniform3f: { parameters: ["u32", "i32", "f32", "f32", "f32"], result: "void" },
  // void glProgramUniform3fv(GLuint program, GLint location, GLsizei count, const GLfloat *value)
  glProgramUniform3fv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform3i(GLuint program, GLint location, GLint v0, GLint v1, GLint v2)
  glProgramUniform3i: { parameters: ["u32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glProgramUniform3iv(GLuint program, GLint location, GLsizei count, const GLint *value)
  glProgramUniform3iv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform3ui(GLuint program, GLint location, GLuint v0, GLuint v1, GLuint v2)
  glProgramUniform3ui: { parameters: ["u32", "i32", "u32", "u32", "u32"], result: "void" },
  // void glProgramUniform3uiv(GLuint program, GLint location, GLsizei count, const GLuint *value)
  glProgramUniform3uiv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform4d(GLuint program, GLint location, GLdouble v0, GLdouble v1, GLdouble v2, GLdouble v3)
  glProgramUniform4d: { parameters: ["u32", "i32", "f64", "f64", "f64", "f64"], result: "void" },
  // void glProgramUniform4dv(GLuint program, GLint location, GLsizei count, const GLdouble *value)
  glProgramUniform4dv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform4f(GLuint program, GLint location, GLfloat v0, GLfloat v1, GLfloat v2, GLfloat v3)
  glProgramUniform4f: { parameters: ["u32", "i32", "f32", "f32", "f32", "f32"], result: "void" },
  // void glProgramUniform4fv(GLuint program, GLint location, GLsizei count, const GLfloat *value)
  glProgramUniform4fv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform4i(GLuint program, GLint location, GLint v0, GLint v1, GLint v2, GLint v3)
  glProgramUniform4i: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glProgramUniform4iv(GLuint program, GLint location, GLsizei count, const GLint *value)
  glProgramUniform4iv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniform4ui(GLuint program, GLint location, GLuint v0, GLuint v1, GLuint v2, GLuint v3)
  glProgramUniform4ui: { parameters: ["u32", "i32", "u32", "u32", "u32", "u32"], result: "void" },
  // void glProgramUniform4uiv(GLuint program, GLint location, GLsizei count, const GLuint *value)
  glProgramUniform4uiv: { parameters: ["u32", "i32", "i32", "buffer"], result: "void" },
  // void glProgramUniformMatrix2dv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glProgramUniformMatrix2dv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix2fv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glProgramUniformMatrix2fv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix2x3dv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glProgramUniformMatrix2x3dv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix2x3fv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glProgramUniformMatrix2x3fv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix2x4dv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glProgramUniformMatrix2x4dv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix2x4fv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glProgramUniformMatrix2x4fv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix3dv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glProgramUniformMatrix3dv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix3fv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glProgramUniformMatrix3fv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix3x2dv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glProgramUniformMatrix3x2dv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix3x2fv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glProgramUniformMatrix3x2fv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix3x4dv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glProgramUniformMatrix3x4dv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix3x4fv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glProgramUniformMatrix3x4fv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix4dv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glProgramUniformMatrix4dv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix4fv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glProgramUniformMatrix4fv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix4x2dv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glProgramUniformMatrix4x2dv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix4x2fv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glProgramUniformMatrix4x2fv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix4x3dv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glProgramUniformMatrix4x3dv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProgramUniformMatrix4x3fv(GLuint program, GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glProgramUniformMatrix4x3fv: { parameters: ["u32", "i32", "i32", "u8", "buffer"], result: "void" },
  // void glProvokingVertex(GLenum mode)
  glProvokingVertex: { parameters: ["u32"], result: "void" },
  // void glPushDebugGroup(GLenum source, GLuint id, GLsizei length, const GLchar *message)
  glPushDebugGroup: { parameters: ["u32", "u32", "i32", "buffer"], result: "void" },
  // void glQueryCounter(GLuint id, GLenum target)
  glQueryCounter: { parameters: ["u32", "u32"], result: "void" },
  // void glReadBuffer(GLenum src)
  glReadBuffer: { parameters: ["u32"], result: "void" },
  // void glReadPixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type, void *pixels)
  glReadPixels: { parameters: ["i32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glReadnPixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type, GLsizei bufSize, void *data)
  glReadnPixels: { parameters: ["i32", "i32", "i32", "i32", "u32", "u32", "i32", "buffer"], result: "void" },
  // void glReleaseShaderCompiler()
  glReleaseShaderCompiler: { parameters: [], result: "void" },
  // void glRenderbufferStorage(GLenum target, GLenum internalformat, GLsizei width, GLsizei height)
  glRenderbufferStorage: { parameters: ["u32", "u32", "i32", "i32"], result: "void" },
  // void glRenderbufferStorageMultisample(GLenum target, GLsizei samples, GLenum internalformat, GLsizei width, GLsizei height)
  glRenderbufferStorageMultisample: { parameters: ["u32", "i32", "u32", "i32", "i32"], result: "void" },
  // void glResumeTransformFeedback()
  glResumeTransformFeedback: { parameters: [], result: "void" },
  // void glSampleCoverage(GLfloat value, GLboolean invert)
  glSampleCoverage: { parameters: ["f32", "u8"], result: "void" },
  // void glSampleMaski(GLuint maskNumber, GLbitfield mask)
  glSampleMaski: { parameters: ["u32", "u32"], result: "void" },
  // void glSamplerParameterIiv(GLuint sampler, GLenum pname, const GLint *param)
  glSamplerParameterIiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glSamplerParameterIuiv(GLuint sampler, GLenum pname, const GLuint *param)
  glSamplerParameterIuiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glSamplerParameterf(GLuint sampler, GLenum pname, GLfloat param)
  glSamplerParameterf: { parameters: ["u32", "u32", "f32"], result: "void" },
  // void glSamplerParameterfv(GLuint sampler, GLenum pname, const GLfloat *param)
  glSamplerParameterfv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glSamplerParameteri(GLuint sampler, GLenum pname, GLint param)
  glSamplerParameteri: { parameters: ["u32", "u32", "i32"], result: "void" },
  // void glSamplerParameteriv(GLuint sampler, GLenum pname, const GLint *param)
  glSamplerParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glScissor(GLint x, GLint y, GLsizei width, GLsizei height)
  glScissor: { parameters: ["i32", "i32", "i32", "i32"], result: "void" },
  // void glScissorArrayv(GLuint first, GLsizei count, const GLint *v)
  glScissorArrayv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glScissorIndexed(GLuint index, GLint left, GLint bottom, GLsizei width, GLsizei height)
  glScissorIndexed: { parameters: ["u32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glScissorIndexedv(GLuint index, const GLint *v)
  glScissorIndexedv: { parameters: ["u32", "buffer"], result: "void" },
  // void glSemaphoreParameterivNV(GLuint semaphore, GLenum pname, const GLint *params)
  glSemaphoreParameterivNV: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glSemaphoreParameterui64vEXT(GLuint semaphore, GLenum pname, const GLuint64 *params)
  glSemaphoreParameterui64vEXT: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glShaderBinary(GLsizei count, const GLuint *shaders, GLenum binaryFormat, const void *binary, GLsizei length)
  glShaderBinary: { parameters: ["i32", "buffer", "u32", "buffer", "i32"], result: "void" },
  // void glShaderSource(GLuint shader, GLsizei count, const GLchar *const*string, const GLint *length)
  glShaderSource: { parameters: ["u32", "i32", "buffer", "buffer"], result: "void" },
  // void glShaderStorageBlockBinding(GLuint program, GLuint storageBlockIndex, GLuint storageBlockBinding)
  glShaderStorageBlockBinding: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glSignalSemaphoreEXT(GLuint semaphore, GLuint numBufferBarriers, const GLuint *buffers, GLuint numTextureBarriers, const GLuint *textures, const GLenum *dstLayouts)
  glSignalSemaphoreEXT: { parameters: ["u32", "u32", "buffer", "u32", "buffer", "buffer"], result: "void" },
  // void glSpecializeShader(GLuint shader, const GLchar *pEntryPoint, GLuint numSpecializationConstants, const GLuint *pConstantIndex, const GLuint *pConstantValue)
  glSpecializeShader: { parameters: ["u32", "buffer", "u32", "buffer", "buffer"], result: "void" },
  // void glStencilFunc(GLenum func, GLint ref, GLuint mask)
  glStencilFunc: { parameters: ["u32", "i32", "u32"], result: "void" },
  // void glStencilFuncSeparate(GLenum face, GLenum func, GLint ref, GLuint mask)
  glStencilFuncSeparate: { parameters: ["u32", "u32", "i32", "u32"], result: "void" },
  // void glStencilMask(GLuint mask)
  glStencilMask: { parameters: ["u32"], result: "void" },
  // void glStencilMaskSeparate(GLenum face, GLuint mask)
  glStencilMaskSeparate: { parameters: ["u32", "u32"], result: "void" },
  // void glStencilOp(GLenum fail, GLenum zfail, GLenum zpass)
  glStencilOp: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glStencilOpSeparate(GLenum face, GLenum sfail, GLenum dpfail, GLenum dppass)
  glStencilOpSeparate: { parameters: ["u32", "u32", "u32", "u32"], result: "void" },
  // void glTexBuffer(GLenum target, GLenum internalformat, GLuint buffer)
  glTexBuffer: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glTexBufferRange(GLenum target, GLenum internalformat, GLuint buffer, GLintptr offset, GLsizeiptr size)
  glTexBufferRange: { parameters: ["u32", "u32", "u32", "isize", "isize"], result: "void" },
  // void glTexImage1D(GLenum target, GLint level, GLint internalformat, GLsizei width, GLint border, GLenum format, GLenum type, const void *pixels)
  glTexImage1D: { parameters: ["u32", "i32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glTexImage2D(GLenum target, GLint level, GLint internalformat, GLsizei width, GLsizei height, GLint border, GLenum format, GLenum type, const void *pixels)
  glTexImage2D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glTexImage2DMultisample(GLenum target, GLsizei samples, GLenum internalformat, GLsizei width, GLsizei height, GLboolean fixedsamplelocations)
  glTexImage2DMultisample: { parameters: ["u32", "i32", "u32", "i32", "i32", "u8"], result: "void" },
  // void glTexImage3D(GLenum target, GLint level, GLint internalformat, GLsizei width, GLsizei height, GLsizei depth, GLint border, GLenum format, GLenum type, const void *pixels)
  glTexImage3D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glTexImage3DMultisample(GLenum target, GLsizei samples, GLenum internalformat, GLsizei width, GLsizei height, GLsizei depth, GLboolean fixedsamplelocations)
  glTexImage3DMultisample: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "u8"], result: "void" },
  // void glTexParameterIiv(GLenum target, GLenum pname, const GLint *params)
  glTexParameterIiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glTexParameterIuiv(GLenum target, GLenum pname, const GLuint *params)
  glTexParameterIuiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glTexParameterf(GLenum target, GLenum pname, GLfloat param)
  glTexParameterf: { parameters: ["u32", "u32", "f32"], result: "void" },
  // void glTexParameterfv(GLenum target, GLenum pname, const GLfloat *params)
  glTexParameterfv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glTexParameteri(GLenum target, GLenum pname, GLint param)
  glTexParameteri: { parameters: ["u32", "u32", "i32"], result: "void" },
  // void glTexParameteriv(GLenum target, GLenum pname, const GLint *params)
  glTexParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glTexStorage1D(GLenum target, GLsizei levels, GLenum internalformat, GLsizei width)
  glTexStorage1D: { parameters: ["u32", "i32", "u32", "i32"], result: "void" },
  // void glTexStorage2D(GLenum target, GLsizei levels, GLenum internalformat, GLsizei width, GLsizei height)
  glTexStorage2D: { parameters: ["u32", "i32", "u32", "i32", "i32"], result: "void" },
  // void glTexStorage2DMultisample(GLenum target, GLsizei samples, GLenum internalformat, GLsizei width, GLsizei height, GLboolean fixedsamplelocations)
  glTexStorage2DMultisample: { parameters: ["u32", "i32", "u32", "i32", "i32", "u8"], result: "void" },
  // void glTexStorage3D(GLenum target, GLsizei levels, GLenum internalformat, GLsizei width, GLsizei height, GLsizei depth)
  glTexStorage3D: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32"], result: "void" },
  // void glTexStorage3DMultisample(GLenum target, GLsizei samples, GLenum internalformat, GLsizei width, GLsizei height, GLsizei depth, GLboolean fixedsamplelocations)
  glTexStorage3DMultisample: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "u8"], result: "void" },
  // void glTexStorageMem1DEXT(GLenum target, GLsizei levels, GLenum internalFormat, GLsizei width, GLuint memory, GLuint64 offset)
  glTexStorageMem1DEXT: { parameters: ["u32", "i32", "u32", "i32", "u32", "u64"], result: "void" },
  // void glTexStorageMem2DEXT(GLenum target, GLsizei levels, GLenum internalFormat, GLsizei width, GLsizei height, GLuint memory, GLuint64 offset)
  glTexStorageMem2DEXT: { parameters: ["u32", "i32", "u32", "i32", "i32", "u32", "u64"], result: "void" },
  // void glTexStorageMem2DMultisampleEXT(GLenum target, GLsizei samples, GLenum internalFormat, GLsizei width, GLsizei height, GLboolean fixedSampleLocations, GLuint memory, GLuint64 offset)
  glTexStorageMem2DMultisampleEXT: { parameters: ["u32", "i32", "u32", "i32", "i32", "u8", "u32", "u64"], result: "void" },
  // void glTexStorageMem3DEXT(GLenum target, GLsizei levels, GLenum internalFormat, GLsizei width, GLsizei height, GLsizei depth, GLuint memory, GLuint64 offset)
  glTexStorageMem3DEXT: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "u32", "u64"], result: "void" },
  // void glTexStorageMem3DMultisampleEXT(GLenum target, GLsizei samples, GLenum internalFormat, GLsizei width, GLsizei height, GLsizei depth, GLboolean fixedSampleLocations, GLuint memory, GLuint64 offset)
  glTexStorageMem3DMultisampleEXT: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "u8", "u32", "u64"], result: "void" },
  // void glTexStorageMemFlags2DANGLE(GLenum target, GLsizei levels, GLenum internalFormat, GLsizei width, GLsizei height, GLuint memory, GLuint64 offset, GLbitfield createFlags, GLbitfield usageFlags, const void *imageCreateInfoPNext)
  glTexStorageMemFlags2DANGLE: { parameters: ["u32", "i32", "u32", "i32", "i32", "u32", "u64", "u32", "u32", "buffer"], result: "void" },
  // void glTexSubImage1D(GLenum target, GLint level, GLint xoffset, GLsizei width, GLenum format, GLenum type, const void *pixels)
  glTexSubImage1D: { parameters: ["u32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glTexSubImage2D(GLenum target, GLint level, GLint xoffset, GLint yoffset, GLsizei width, GLsizei height, GLenum format, GLenum type, const void *pixels)
  glTexSubImage2D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glTexSubImage3D(GLenum target, GLint level, GLint xoffset, GLint yoffset, GLint zoffset, GLsizei width, GLsizei height, GLsizei depth, GLenum format, GLenum type, const void *pixels)
  glTexSubImage3D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glTextureBarrier()
  glTextureBarrier: { parameters: [], result: "void" },
  // void glTextureBuffer(GLuint texture, GLenum internalformat, GLuint buffer)
  glTextureBuffer: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glTextureBufferRange(GLuint texture, GLenum internalformat, GLuint buffer, GLintptr offset, GLsizeiptr size)
  glTextureBufferRange: { parameters: ["u32", "u32", "u32", "isize", "isize"], result: "void" },
  // void glTextureParameterIiv(GLuint texture, GLenum pname, const GLint *params)
  glTextureParameterIiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glTextureParameterIuiv(GLuint texture, GLenum pname, const GLuint *params)
  glTextureParameterIuiv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glTextureParameterf(GLuint texture, GLenum pname, GLfloat param)
  glTextureParameterf: { parameters: ["u32", "u32", "f32"], result: "void" },
  // void glTextureParameterfv(GLuint texture, GLenum pname, const GLfloat *param)
  glTextureParameterfv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glTextureParameteri(GLuint texture, GLenum pname, GLint param)
  glTextureParameteri: { parameters: ["u32", "u32", "i32"], result: "void" },
  // void glTextureParameteriv(GLuint texture, GLenum pname, const GLint *param)
  glTextureParameteriv: { parameters: ["u32", "u32", "buffer"], result: "void" },
  // void glTextureStorage1D(GLuint texture, GLsizei levels, GLenum internalformat, GLsizei width)
  glTextureStorage1D: { parameters: ["u32", "i32", "u32", "i32"], result: "void" },
  // void glTextureStorage2D(GLuint texture, GLsizei levels, GLenum internalformat, GLsizei width, GLsizei height)
  glTextureStorage2D: { parameters: ["u32", "i32", "u32", "i32", "i32"], result: "void" },
  // void glTextureStorage2DMultisample(GLuint texture, GLsizei samples, GLenum internalformat, GLsizei width, GLsizei height, GLboolean fixedsamplelocations)
  glTextureStorage2DMultisample: { parameters: ["u32", "i32", "u32", "i32", "i32", "u8"], result: "void" },
  // void glTextureStorage3D(GLuint texture, GLsizei levels, GLenum internalformat, GLsizei width, GLsizei height, GLsizei depth)
  glTextureStorage3D: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32"], result: "void" },
  // void glTextureStorage3DMultisample(GLuint texture, GLsizei samples, GLenum internalformat, GLsizei width, GLsizei height, GLsizei depth, GLboolean fixedsamplelocations)
  glTextureStorage3DMultisample: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "u8"], result: "void" },
  // void glTextureStorageMem1DEXT(GLuint texture, GLsizei levels, GLenum internalFormat, GLsizei width, GLuint memory, GLuint64 offset)
  glTextureStorageMem1DEXT: { parameters: ["u32", "i32", "u32", "i32", "u32", "u64"], result: "void" },
  // void glTextureStorageMem2DEXT(GLuint texture, GLsizei levels, GLenum internalFormat, GLsizei width, GLsizei height, GLuint memory, GLuint64 offset)
  glTextureStorageMem2DEXT: { parameters: ["u32", "i32", "u32", "i32", "i32", "u32", "u64"], result: "void" },
  // void glTextureStorageMem2DMultisampleEXT(GLuint texture, GLsizei samples, GLenum internalFormat, GLsizei width, GLsizei height, GLboolean fixedSampleLocations, GLuint memory, GLuint64 offset)
  glTextureStorageMem2DMultisampleEXT: { parameters: ["u32", "i32", "u32", "i32", "i32", "u8", "u32", "u64"], result: "void" },
  // void glTextureStorageMem3DEXT(GLuint texture, GLsizei levels, GLenum internalFormat, GLsizei width, GLsizei height, GLsizei depth, GLuint memory, GLuint64 offset)
  glTextureStorageMem3DEXT: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "u32", "u64"], result: "void" },
  // void glTextureStorageMem3DMultisampleEXT(GLuint texture, GLsizei samples, GLenum internalFormat, GLsizei width, GLsizei height, GLsizei depth, GLboolean fixedSampleLocations, GLuint memory, GLuint64 offset)
  glTextureStorageMem3DMultisampleEXT: { parameters: ["u32", "i32", "u32", "i32", "i32", "i32", "u8", "u32", "u64"], result: "void" },
  // void glTextureSubImage1D(GLuint texture, GLint level, GLint xoffset, GLsizei width, GLenum format, GLenum type, const void *pixels)
  glTextureSubImage1D: { parameters: ["u32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glTextureSubImage2D(GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLsizei width, GLsizei height, GLenum format, GLenum type, const void *pixels)
  glTextureSubImage2D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glTextureSubImage3D(GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLint zoffset, GLsizei width, GLsizei height, GLsizei depth, GLenum format, GLenum type, const void *pixels)
  glTextureSubImage3D: { parameters: ["u32", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "u32", "u32", "buffer"], result: "void" },
  // void glTextureView(GLuint texture, GLenum target, GLuint origtexture, GLenum internalformat, GLuint minlevel, GLuint numlevels, GLuint minlayer, GLuint numlayers)
  glTextureView: { parameters: ["u32", "u32", "u32", "u32", "u32", "u32", "u32", "u32"], result: "void" },
  // void glTextureViewOES(GLuint texture, GLenum target, GLuint origtexture, GLenum internalformat, GLuint minlevel, GLuint numlevels, GLuint minlayer, GLuint numlayers)
  glTextureViewOES: { parameters: ["u32", "u32", "u32", "u32", "u32", "u32", "u32", "u32"], result: "void" },
  // void glTransformFeedbackBufferBase(GLuint xfb, GLuint index, GLuint buffer)
  glTransformFeedbackBufferBase: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glTransformFeedbackBufferRange(GLuint xfb, GLuint index, GLuint buffer, GLintptr offset, GLsizeiptr size)
  glTransformFeedbackBufferRange: { parameters: ["u32", "u32", "u32", "isize", "isize"], result: "void" },
  // void glTransformFeedbackVaryings(GLuint program, GLsizei count, const GLchar *const*varyings, GLenum bufferMode)
  glTransformFeedbackVaryings: { parameters: ["u32", "i32", "buffer", "u32"], result: "void" },
  // void glUniform1d(GLint location, GLdouble x)
  glUniform1d: { parameters: ["i32", "f64"], result: "void" },
  // void glUniform1dv(GLint location, GLsizei count, const GLdouble *value)
  glUniform1dv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform1f(GLint location, GLfloat v0)
  glUniform1f: { parameters: ["i32", "f32"], result: "void" },
  // void glUniform1fv(GLint location, GLsizei count, const GLfloat *value)
  glUniform1fv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform1i(GLint location, GLint v0)
  glUniform1i: { parameters: ["i32", "i32"], result: "void" },
  // void glUniform1iv(GLint location, GLsizei count, const GLint *value)
  glUniform1iv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform1ui(GLint location, GLuint v0)
  glUniform1ui: { parameters: ["i32", "u32"], result: "void" },
  // void glUniform1uiv(GLint location, GLsizei count, const GLuint *value)
  glUniform1uiv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform2d(GLint location, GLdouble x, GLdouble y)
  glUniform2d: { parameters: ["i32", "f64", "f64"], result: "void" },
  // void glUniform2dv(GLint location, GLsizei count, const GLdouble *value)
  glUniform2dv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform2f(GLint location, GLfloat v0, GLfloat v1)
  glUniform2f: { parameters: ["i32", "f32", "f32"], result: "void" },
  // void glUniform2fv(GLint location, GLsizei count, const GLfloat *value)
  glUniform2fv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform2i(GLint location, GLint v0, GLint v1)
  glUniform2i: { parameters: ["i32", "i32", "i32"], result: "void" },
  // void glUniform2iv(GLint location, GLsizei count, const GLint *value)
  glUniform2iv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform2ui(GLint location, GLuint v0, GLuint v1)
  glUniform2ui: { parameters: ["i32", "u32", "u32"], result: "void" },
  // void glUniform2uiv(GLint location, GLsizei count, const GLuint *value)
  glUniform2uiv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform3d(GLint location, GLdouble x, GLdouble y, GLdouble z)
  glUniform3d: { parameters: ["i32", "f64", "f64", "f64"], result: "void" },
  // void glUniform3dv(GLint location, GLsizei count, const GLdouble *value)
  glUniform3dv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform3f(GLint location, GLfloat v0, GLfloat v1, GLfloat v2)
  glUniform3f: { parameters: ["i32", "f32", "f32", "f32"], result: "void" },
  // void glUniform3fv(GLint location, GLsizei count, const GLfloat *value)
  glUniform3fv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform3i(GLint location, GLint v0, GLint v1, GLint v2)
  glUniform3i: { parameters: ["i32", "i32", "i32", "i32"], result: "void" },
  // void glUniform3iv(GLint location, GLsizei count, const GLint *value)
  glUniform3iv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform3ui(GLint location, GLuint v0, GLuint v1, GLuint v2)
  glUniform3ui: { parameters: ["i32", "u32", "u32", "u32"], result: "void" },
  // void glUniform3uiv(GLint location, GLsizei count, const GLuint *value)
  glUniform3uiv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform4d(GLint location, GLdouble x, GLdouble y, GLdouble z, GLdouble w)
  glUniform4d: { parameters: ["i32", "f64", "f64", "f64", "f64"], result: "void" },
  // void glUniform4dv(GLint location, GLsizei count, const GLdouble *value)
  glUniform4dv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform4f(GLint location, GLfloat v0, GLfloat v1, GLfloat v2, GLfloat v3)
  glUniform4f: { parameters: ["i32", "f32", "f32", "f32", "f32"], result: "void" },
  // void glUniform4fv(GLint location, GLsizei count, const GLfloat *value)
  glUniform4fv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform4i(GLint location, GLint v0, GLint v1, GLint v2, GLint v3)
  glUniform4i: { parameters: ["i32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glUniform4iv(GLint location, GLsizei count, const GLint *value)
  glUniform4iv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniform4ui(GLint location, GLuint v0, GLuint v1, GLuint v2, GLuint v3)
  glUniform4ui: { parameters: ["i32", "u32", "u32", "u32", "u32"], result: "void" },
  // void glUniform4uiv(GLint location, GLsizei count, const GLuint *value)
  glUniform4uiv: { parameters: ["i32", "i32", "buffer"], result: "void" },
  // void glUniformBlockBinding(GLuint program, GLuint uniformBlockIndex, GLuint uniformBlockBinding)
  glUniformBlockBinding: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glUniformMatrix2dv(GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glUniformMatrix2dv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix2fv(GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glUniformMatrix2fv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix2x3dv(GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glUniformMatrix2x3dv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix2x3fv(GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glUniformMatrix2x3fv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix2x4dv(GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glUniformMatrix2x4dv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix2x4fv(GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glUniformMatrix2x4fv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix3dv(GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glUniformMatrix3dv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix3fv(GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glUniformMatrix3fv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix3x2dv(GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glUniformMatrix3x2dv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix3x2fv(GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glUniformMatrix3x2fv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix3x4dv(GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glUniformMatrix3x4dv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix3x4fv(GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glUniformMatrix3x4fv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix4dv(GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glUniformMatrix4dv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix4fv(GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glUniformMatrix4fv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix4x2dv(GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glUniformMatrix4x2dv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix4x2fv(GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glUniformMatrix4x2fv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix4x3dv(GLint location, GLsizei count, GLboolean transpose, const GLdouble *value)
  glUniformMatrix4x3dv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformMatrix4x3fv(GLint location, GLsizei count, GLboolean transpose, const GLfloat *value)
  glUniformMatrix4x3fv: { parameters: ["i32", "i32", "u8", "buffer"], result: "void" },
  // void glUniformSubroutinesuiv(GLenum shadertype, GLsizei count, const GLuint *indices)
  glUniformSubroutinesuiv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // GLboolean glUnmapBuffer(GLenum target)
  glUnmapBuffer: { parameters: ["u32"], result: "u8" },
  // GLboolean glUnmapNamedBuffer(GLuint buffer)
  glUnmapNamedBuffer: { parameters: ["u32"], result: "u8" },
  // void glUseProgram(GLuint program)
  glUseProgram: { parameters: ["u32"], result: "void" },
  // void glUseProgramStages(GLuint pipeline, GLbitfield stages, GLuint program)
  glUseProgramStages: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glValidateProgram(GLuint program)
  glValidateProgram: { parameters: ["u32"], result: "void" },
  // void glValidateProgramPipeline(GLuint pipeline)
  glValidateProgramPipeline: { parameters: ["u32"], result: "void" },
  // void glVertexArrayAttribBinding(GLuint vaobj, GLuint attribindex, GLuint bindingindex)
  glVertexArrayAttribBinding: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glVertexArrayAttribFormat(GLuint vaobj, GLuint attribindex, GLint size, GLenum type, GLboolean normalized, GLuint relativeoffset)
  glVertexArrayAttribFormat: { parameters: ["u32", "u32", "i32", "u32", "u8", "u32"], result: "void" },
  // void glVertexArrayAttribIFormat(GLuint vaobj, GLuint attribindex, GLint size, GLenum type, GLuint relativeoffset)
  glVertexArrayAttribIFormat: { parameters: ["u32", "u32", "i32", "u32", "u32"], result: "void" },
  // void glVertexArrayAttribLFormat(GLuint vaobj, GLuint attribindex, GLint size, GLenum type, GLuint relativeoffset)
  glVertexArrayAttribLFormat: { parameters: ["u32", "u32", "i32", "u32", "u32"], result: "void" },
  // void glVertexArrayBindingDivisor(GLuint vaobj, GLuint bindingindex, GLuint divisor)
  glVertexArrayBindingDivisor: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glVertexArrayElementBuffer(GLuint vaobj, GLuint buffer)
  glVertexArrayElementBuffer: { parameters: ["u32", "u32"], result: "void" },
  // void glVertexArrayVertexBuffer(GLuint vaobj, GLuint bindingindex, GLuint buffer, GLintptr offset, GLsizei stride)
  glVertexArrayVertexBuffer: { parameters: ["u32", "u32", "u32", "isize", "i32"], result: "void" },
  // void glVertexArrayVertexBuffers(GLuint vaobj, GLuint first, GLsizei count, const GLuint *buffers, const GLintptr *offsets, const GLsizei *strides)
  glVertexArrayVertexBuffers: { parameters: ["u32", "u32", "i32", "buffer", "buffer", "buffer"], result: "void" },
  // void glVertexAttrib1d(GLuint index, GLdouble x)
  glVertexAttrib1d: { parameters: ["u32", "f64"], result: "void" },
  // void glVertexAttrib1dv(GLuint index, const GLdouble *v)
  glVertexAttrib1dv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib1f(GLuint index, GLfloat x)
  glVertexAttrib1f: { parameters: ["u32", "f32"], result: "void" },
  // void glVertexAttrib1fv(GLuint index, const GLfloat *v)
  glVertexAttrib1fv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib1s(GLuint index, GLshort x)
  glVertexAttrib1s: { parameters: ["u32", "i16"], result: "void" },
  // void glVertexAttrib1sv(GLuint index, const GLshort *v)
  glVertexAttrib1sv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib2d(GLuint index, GLdouble x, GLdouble y)
  glVertexAttrib2d: { parameters: ["u32", "f64", "f64"], result: "void" },
  // void glVertexAttrib2dv(GLuint index, const GLdouble *v)
  glVertexAttrib2dv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib2f(GLuint index, GLfloat x, GLfloat y)
  glVertexAttrib2f: { parameters: ["u32", "f32", "f32"], result: "void" },
  // void glVertexAttrib2fv(GLuint index, const GLfloat *v)
  glVertexAttrib2fv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib2s(GLuint index, GLshort x, GLshort y)
  glVertexAttrib2s: { parameters: ["u32", "i16", "i16"], result: "void" },
  // void glVertexAttrib2sv(GLuint index, const GLshort *v)
  glVertexAttrib2sv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib3d(GLuint index, GLdouble x, GLdouble y, GLdouble z)
  glVertexAttrib3d: { parameters: ["u32", "f64", "f64", "f64"], result: "void" },
  // void glVertexAttrib3dv(GLuint index, const GLdouble *v)
  glVertexAttrib3dv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib3f(GLuint index, GLfloat x, GLfloat y, GLfloat z)
  glVertexAttrib3f: { parameters: ["u32", "f32", "f32", "f32"], result: "void" },
  // void glVertexAttrib3fv(GLuint index, const GLfloat *v)
  glVertexAttrib3fv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib3s(GLuint index, GLshort x, GLshort y, GLshort z)
  glVertexAttrib3s: { parameters: ["u32", "i16", "i16", "i16"], result: "void" },
  // void glVertexAttrib3sv(GLuint index, const GLshort *v)
  glVertexAttrib3sv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4Nbv(GLuint index, const GLbyte *v)
  glVertexAttrib4Nbv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4Niv(GLuint index, const GLint *v)
  glVertexAttrib4Niv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4Nsv(GLuint index, const GLshort *v)
  glVertexAttrib4Nsv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4Nub(GLuint index, GLubyte x, GLubyte y, GLubyte z, GLubyte w)
  glVertexAttrib4Nub: { parameters: ["u32", "u8", "u8", "u8", "u8"], result: "void" },
  // void glVertexAttrib4Nubv(GLuint index, const GLubyte *v)
  glVertexAttrib4Nubv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4Nuiv(GLuint index, const GLuint *v)
  glVertexAttrib4Nuiv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4Nusv(GLuint index, const GLushort *v)
  glVertexAttrib4Nusv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4bv(GLuint index, const GLbyte *v)
  glVertexAttrib4bv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4d(GLuint index, GLdouble x, GLdouble y, GLdouble z, GLdouble w)
  glVertexAttrib4d: { parameters: ["u32", "f64", "f64", "f64", "f64"], result: "void" },
  // void glVertexAttrib4dv(GLuint index, const GLdouble *v)
  glVertexAttrib4dv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4f(GLuint index, GLfloat x, GLfloat y, GLfloat z, GLfloat w)
  glVertexAttrib4f: { parameters: ["u32", "f32", "f32", "f32", "f32"], result: "void" },
  // void glVertexAttrib4fv(GLuint index, const GLfloat *v)
  glVertexAttrib4fv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4iv(GLuint index, const GLint *v)
  glVertexAttrib4iv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4s(GLuint index, GLshort x, GLshort y, GLshort z, GLshort w)
  glVertexAttrib4s: { parameters: ["u32", "i16", "i16", "i16", "i16"], result: "void" },
  // void glVertexAttrib4sv(GLuint index, const GLshort *v)
  glVertexAttrib4sv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4ubv(GLuint index, const GLubyte *v)
  glVertexAttrib4ubv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4uiv(GLuint index, const GLuint *v)
  glVertexAttrib4uiv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttrib4usv(GLuint index, const GLushort *v)
  glVertexAttrib4usv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribBinding(GLuint attribindex, GLuint bindingindex)
  glVertexAttribBinding: { parameters: ["u32", "u32"], result: "void" },
  // void glVertexAttribDivisor(GLuint index, GLuint divisor)
  glVertexAttribDivisor: { parameters: ["u32", "u32"], result: "void" },
  // void glVertexAttribFormat(GLuint attribindex, GLint size, GLenum type, GLboolean normalized, GLuint relativeoffset)
  glVertexAttribFormat: { parameters: ["u32", "i32", "u32", "u8", "u32"], result: "void" },
  // void glVertexAttribI1i(GLuint index, GLint x)
  glVertexAttribI1i: { parameters: ["u32", "i32"], result: "void" },
  // void glVertexAttribI1iv(GLuint index, const GLint *v)
  glVertexAttribI1iv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI1ui(GLuint index, GLuint x)
  glVertexAttribI1ui: { parameters: ["u32", "u32"], result: "void" },
  // void glVertexAttribI1uiv(GLuint index, const GLuint *v)
  glVertexAttribI1uiv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI2i(GLuint index, GLint x, GLint y)
  glVertexAttribI2i: { parameters: ["u32", "i32", "i32"], result: "void" },
  // void glVertexAttribI2iv(GLuint index, const GLint *v)
  glVertexAttribI2iv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI2ui(GLuint index, GLuint x, GLuint y)
  glVertexAttribI2ui: { parameters: ["u32", "u32", "u32"], result: "void" },
  // void glVertexAttribI2uiv(GLuint index, const GLuint *v)
  glVertexAttribI2uiv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI3i(GLuint index, GLint x, GLint y, GLint z)
  glVertexAttribI3i: { parameters: ["u32", "i32", "i32", "i32"], result: "void" },
  // void glVertexAttribI3iv(GLuint index, const GLint *v)
  glVertexAttribI3iv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI3ui(GLuint index, GLuint x, GLuint y, GLuint z)
  glVertexAttribI3ui: { parameters: ["u32", "u32", "u32", "u32"], result: "void" },
  // void glVertexAttribI3uiv(GLuint index, const GLuint *v)
  glVertexAttribI3uiv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI4bv(GLuint index, const GLbyte *v)
  glVertexAttribI4bv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI4i(GLuint index, GLint x, GLint y, GLint z, GLint w)
  glVertexAttribI4i: { parameters: ["u32", "i32", "i32", "i32", "i32"], result: "void" },
  // void glVertexAttribI4iv(GLuint index, const GLint *v)
  glVertexAttribI4iv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI4sv(GLuint index, const GLshort *v)
  glVertexAttribI4sv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI4ubv(GLuint index, const GLubyte *v)
  glVertexAttribI4ubv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI4ui(GLuint index, GLuint x, GLuint y, GLuint z, GLuint w)
  glVertexAttribI4ui: { parameters: ["u32", "u32", "u32", "u32", "u32"], result: "void" },
  // void glVertexAttribI4uiv(GLuint index, const GLuint *v)
  glVertexAttribI4uiv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribI4usv(GLuint index, const GLushort *v)
  glVertexAttribI4usv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribIFormat(GLuint attribindex, GLint size, GLenum type, GLuint relativeoffset)
  glVertexAttribIFormat: { parameters: ["u32", "i32", "u32", "u32"], result: "void" },
  // void glVertexAttribIPointer(GLuint index, GLint size, GLenum type, GLsizei stride, const void *pointer)
  glVertexAttribIPointer: { parameters: ["u32", "i32", "u32", "i32", "pointer"], result: "void" },
  // void glVertexAttribL1d(GLuint index, GLdouble x)
  glVertexAttribL1d: { parameters: ["u32", "f64"], result: "void" },
  // void glVertexAttribL1dv(GLuint index, const GLdouble *v)
  glVertexAttribL1dv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribL2d(GLuint index, GLdouble x, GLdouble y)
  glVertexAttribL2d: { parameters: ["u32", "f64", "f64"], result: "void" },
  // void glVertexAttribL2dv(GLuint index, const GLdouble *v)
  glVertexAttribL2dv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribL3d(GLuint index, GLdouble x, GLdouble y, GLdouble z)
  glVertexAttribL3d: { parameters: ["u32", "f64", "f64", "f64"], result: "void" },
  // void glVertexAttribL3dv(GLuint index, const GLdouble *v)
  glVertexAttribL3dv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribL4d(GLuint index, GLdouble x, GLdouble y, GLdouble z, GLdouble w)
  glVertexAttribL4d: { parameters: ["u32", "f64", "f64", "f64", "f64"], result: "void" },
  // void glVertexAttribL4dv(GLuint index, const GLdouble *v)
  glVertexAttribL4dv: { parameters: ["u32", "buffer"], result: "void" },
  // void glVertexAttribLFormat(GLuint attribindex, GLint size, GLenum type, GLuint relativeoffset)
  glVertexAttribLFormat: { parameters: ["u32", "i32", "u32", "u32"], result: "void" },
  // void glVertexAttribLPointer(GLuint index, GLint size, GLenum type, GLsizei stride, const void *pointer)
  glVertexAttribLPointer: { parameters: ["u32", "i32", "u32", "i32", "pointer"], result: "void" },
  // void glVertexAttribP1ui(GLuint index, GLenum type, GLboolean normalized, GLuint value)
  glVertexAttribP1ui: { parameters: ["u32", "u32", "u8", "u32"], result: "void" },
  // void glVertexAttribP1uiv(GLuint index, GLenum type, GLboolean normalized, const GLuint *value)
  glVertexAttribP1uiv: { parameters: ["u32", "u32", "u8", "buffer"], result: "void" },
  // void glVertexAttribP2ui(GLuint index, GLenum type, GLboolean normalized, GLuint value)
  glVertexAttribP2ui: { parameters: ["u32", "u32", "u8", "u32"], result: "void" },
  // void glVertexAttribP2uiv(GLuint index, GLenum type, GLboolean normalized, const GLuint *value)
  glVertexAttribP2uiv: { parameters: ["u32", "u32", "u8", "buffer"], result: "void" },
  // void glVertexAttribP3ui(GLuint index, GLenum type, GLboolean normalized, GLuint value)
  glVertexAttribP3ui: { parameters: ["u32", "u32", "u8", "u32"], result: "void" },
  // void glVertexAttribP3uiv(GLuint index, GLenum type, GLboolean normalized, const GLuint *value)
  glVertexAttribP3uiv: { parameters: ["u32", "u32", "u8", "buffer"], result: "void" },
  // void glVertexAttribP4ui(GLuint index, GLenum type, GLboolean normalized, GLuint value)
  glVertexAttribP4ui: { parameters: ["u32", "u32", "u8", "u32"], result: "void" },
  // void glVertexAttribP4uiv(GLuint index, GLenum type, GLboolean normalized, const GLuint *value)
  glVertexAttribP4uiv: { parameters: ["u32", "u32", "u8", "buffer"], result: "void" },
  // void glVertexAttribPointer(GLuint index, GLint size, GLenum type, GLboolean normalized, GLsizei stride, const void *pointer)
  glVertexAttribPointer: { parameters: ["u32", "i32", "u32", "u8", "i32", "pointer"], result: "void" },
  // void glVertexBindingDivisor(GLuint bindingindex, GLuint divisor)
  glVertexBindingDivisor: { parameters: ["u32", "u32"], result: "void" },
  // void glViewport(GLint x, GLint y, GLsizei width, GLsizei height)
  glViewport: { parameters: ["i32", "i32", "i32", "i32"], result: "void" },
  // void glViewportArrayv(GLuint first, GLsizei count, const GLfloat *v)
  glViewportArrayv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void glViewportIndexedf(GLuint index, GLfloat x, GLfloat y, GLfloat w, GLfloat h)
  glViewportIndexedf: { parameters: ["u32", "f32", "f32", "f32", "f32"], result: "void" },
  // void glViewportIndexedfv(GLuint index, const GLfloat *v)
  glViewportIndexedfv: { parameters: ["u32", "buffer"], result: "void" },
  // void glWaitSemaphoreEXT(GLuint semaphore, GLuint numBufferBarriers, const GLuint *buffers, GLuint numTextureBarriers, const GLuint *textures, const GLenum *srcLayouts)
  glWaitSemaphoreEXT: { parameters: ["u32", "u32", "buffer", "u32", "buffer", "buffer"], result: "void" },
  // void glWaitSync(GLsync sync, GLbitfield flags, GLuint64 timeout)
  glWaitSync: { parameters: ["pointer", "u32", "u64"], result: "void" },
} as const satisfies Deno.ForeignLibraryInterface;
