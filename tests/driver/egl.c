// libEGL.so.1: the system's, with this driver's GL and EGL_ANDROID_get_native_client_buffer.
#include "gl.h"
#define EGL_NO_X11
#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>

#define SYSTEM(name) ((__typeof__(&name))system_gl(#name))
#define CLIENT_BUFFERS "EGL_ANDROID_get_native_client_buffer"

void *mesa_gl(const char *name) { return SYSTEM(eglGetProcAddress)(name); }

const void *current_context(void) { return SYSTEM(eglGetCurrentContext)(); }

static const char *hook_eglQueryString(EGLDisplay display, EGLint name) {
  static char extensions[8192];
  const char *text = SYSTEM(eglQueryString)(display, name);
  if (!display || name != EGL_EXTENSIONS || !setting(CLIENT_BUFFERS, true)) return text;
  snprintf(extensions, sizeof extensions, CLIENT_BUFFERS " %s", text);
  return extensions;
}

static EGLClientBuffer hook_eglGetNativeClientBufferANDROID(const struct AHardwareBuffer *buffer) {
  const char *call = "eglGetNativeClientBufferANDROID";
  void *client = &((Object *)buffer)->client;
  if (injected(call)) return NULL;
  if (client_object(client)) return client;
  fault(call, "there is no such hardware buffer");
  return NULL;
}

static const Hook hooks[] = {HOOK(eglGetNativeClientBufferANDROID), HOOK(eglQueryString), {0}};

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *name) {
  return find_hook(hooks, name) ? find_hook(hooks, name) : gl_function(name);
}
