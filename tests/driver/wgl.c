// opengl32.dll: the system's, with this driver's GL.
#define _GDI32_
#include "gl.h"

#define SYSTEM(name) ((__typeof__(&name))system_gl(#name))

void *mesa_gl(const char *name) {
  return system_gl(name) ? system_gl(name) : (void *)SYSTEM(wglGetProcAddress)(name);
}

const void *current_context(void) { return wglGetCurrentContext(); }

// Some drivers give small numbers in place of null.
PROC wglGetProcAddress(LPCSTR name) {
  if (!current_context()) fault(__func__, "no context is current");
  bool hidden =
      !strcmp(name, "wglCreateContextAttribsARB") && !setting("WGL_ARB_create_context", true);
  return !hidden && gl_function(name) ? gl_function(name) : (void *)2;
}

HGLRC wglCreateContext(HDC dc) {
  int error = injected(__func__);
  if (error) return SetLastError(error), NULL;
  return SYSTEM(wglCreateContext)(dc);
}

BOOL wglDeleteContext(HGLRC context) {
  if (SYSTEM(wglDeleteContext)(context)) return TRUE;
  fault(__func__, "there is no such context");
  return FALSE;
}

BOOL wglMakeCurrent(HDC dc, HGLRC context) { return SYSTEM(wglMakeCurrent)(dc, context); }

HGLRC wglGetCurrentContext(void) { return SYSTEM(wglGetCurrentContext)(); }

HDC wglGetCurrentDC(void) { return SYSTEM(wglGetCurrentDC)(); }

// gdi32 passes its pixel format functions on to whichever opengl32.dll is loaded.
int wglChoosePixelFormat(HDC dc, const PIXELFORMATDESCRIPTOR *wanted) {
  return SYSTEM(wglChoosePixelFormat)(dc, wanted);
}

BOOL wglSetPixelFormat(HDC dc, int format, const PIXELFORMATDESCRIPTOR *descriptor) {
  return SYSTEM(wglSetPixelFormat)(dc, format, descriptor);
}
