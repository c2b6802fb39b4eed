// Generated from the Khronos registry by `deno task generate`. Do not edit.
// deno-fmt-ignore-file

/** Deno symbol definitions of EGL 1.5 and its extensions for sharing. */
export const eglSymbols = {
  // EGLBoolean eglBindAPI(EGLenum api)
  eglBindAPI: { parameters: ["u32"], result: "u32" },
  // EGLBoolean eglBindTexImage(EGLDisplay dpy, EGLSurface surface, EGLint buffer)
  eglBindTexImage: { parameters: ["usize", "usize", "i32"], result: "u32" },
  // EGLBoolean eglChooseConfig(EGLDisplay dpy, const EGLint *attrib_list, EGLConfig *configs, EGLint config_size, EGLint *num_config)
  eglChooseConfig: { parameters: ["usize", "buffer", "buffer", "i32", "buffer"], result: "u32" },
  // EGLint eglClientWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags, EGLTime timeout)
  eglClientWaitSync: { parameters: ["usize", "usize", "i32", "u64"], result: "i32" },
  // EGLint eglClientWaitSyncKHR(EGLDisplay dpy, EGLSyncKHR sync, EGLint flags, EGLTimeKHR timeout)
  eglClientWaitSyncKHR: { parameters: ["usize", "usize", "i32", "u64"], result: "i32" },
  // EGLBoolean eglCopyBuffers(EGLDisplay dpy, EGLSurface surface, EGLNativePixmapType target)
  eglCopyBuffers: { parameters: ["usize", "usize", "usize"], result: "u32" },
  // EGLContext eglCreateContext(EGLDisplay dpy, EGLConfig config, EGLContext share_context, const EGLint *attrib_list)
  eglCreateContext: { parameters: ["usize", "usize", "usize", "buffer"], result: "usize" },
  // EGLImage eglCreateImage(EGLDisplay dpy, EGLContext ctx, EGLenum target, EGLClientBuffer buffer, const EGLAttrib *attrib_list)
  eglCreateImage: { parameters: ["usize", "usize", "u32", "pointer", "buffer"], result: "usize" },
  // EGLImageKHR eglCreateImageKHR(EGLDisplay dpy, EGLContext ctx, EGLenum target, EGLClientBuffer buffer, const EGLint *attrib_list)
  eglCreateImageKHR: { parameters: ["usize", "usize", "u32", "pointer", "buffer"], result: "usize" },
  // EGLSurface eglCreatePbufferFromClientBuffer(EGLDisplay dpy, EGLenum buftype, EGLClientBuffer buffer, EGLConfig config, const EGLint *attrib_list)
  eglCreatePbufferFromClientBuffer: { parameters: ["usize", "u32", "pointer", "usize", "buffer"], result: "usize" },
  // EGLSurface eglCreatePbufferSurface(EGLDisplay dpy, EGLConfig config, const EGLint *attrib_list)
  eglCreatePbufferSurface: { parameters: ["usize", "usize", "buffer"], result: "usize" },
  // EGLSurface eglCreatePixmapSurface(EGLDisplay dpy, EGLConfig config, EGLNativePixmapType pixmap, const EGLint *attrib_list)
  eglCreatePixmapSurface: { parameters: ["usize", "usize", "usize", "buffer"], result: "usize" },
  // EGLSurface eglCreatePlatformPixmapSurface(EGLDisplay dpy, EGLConfig config, void *native_pixmap, const EGLAttrib *attrib_list)
  eglCreatePlatformPixmapSurface: { parameters: ["usize", "usize", "usize", "buffer"], result: "usize" },
  // EGLSurface eglCreatePlatformPixmapSurfaceEXT(EGLDisplay dpy, EGLConfig config, void *native_pixmap, const EGLint *attrib_list)
  eglCreatePlatformPixmapSurfaceEXT: { parameters: ["usize", "usize", "usize", "buffer"], result: "usize" },
  // EGLSurface eglCreatePlatformWindowSurface(EGLDisplay dpy, EGLConfig config, void *native_window, const EGLAttrib *attrib_list)
  eglCreatePlatformWindowSurface: { parameters: ["usize", "usize", "usize", "buffer"], result: "usize" },
  // EGLSurface eglCreatePlatformWindowSurfaceEXT(EGLDisplay dpy, EGLConfig config, void *native_window, const EGLint *attrib_list)
  eglCreatePlatformWindowSurfaceEXT: { parameters: ["usize", "usize", "usize", "buffer"], result: "usize" },
  // EGLSync eglCreateSync(EGLDisplay dpy, EGLenum type, const EGLAttrib *attrib_list)
  eglCreateSync: { parameters: ["usize", "u32", "buffer"], result: "usize" },
  // EGLSyncKHR eglCreateSyncKHR(EGLDisplay dpy, EGLenum type, const EGLint *attrib_list)
  eglCreateSyncKHR: { parameters: ["usize", "u32", "buffer"], result: "usize" },
  // EGLSurface eglCreateWindowSurface(EGLDisplay dpy, EGLConfig config, EGLNativeWindowType win, const EGLint *attrib_list)
  eglCreateWindowSurface: { parameters: ["usize", "usize", "usize", "buffer"], result: "usize" },
  // EGLBoolean eglDestroyContext(EGLDisplay dpy, EGLContext ctx)
  eglDestroyContext: { parameters: ["usize", "usize"], result: "u32" },
  // EGLBoolean eglDestroyImage(EGLDisplay dpy, EGLImage image)
  eglDestroyImage: { parameters: ["usize", "usize"], result: "u32" },
  // EGLBoolean eglDestroyImageKHR(EGLDisplay dpy, EGLImageKHR image)
  eglDestroyImageKHR: { parameters: ["usize", "usize"], result: "u32" },
  // EGLBoolean eglDestroySurface(EGLDisplay dpy, EGLSurface surface)
  eglDestroySurface: { parameters: ["usize", "usize"], result: "u32" },
  // EGLBoolean eglDestroySync(EGLDisplay dpy, EGLSync sync)
  eglDestroySync: { parameters: ["usize", "usize"], result: "u32" },
  // EGLBoolean eglDestroySyncKHR(EGLDisplay dpy, EGLSyncKHR sync)
  eglDestroySyncKHR: { parameters: ["usize", "usize"], result: "u32" },
  // EGLint eglDupNativeFenceFDANDROID(EGLDisplay dpy, EGLSyncKHR sync)
  eglDupNativeFenceFDANDROID: { parameters: ["usize", "usize"], result: "i32" },
  // EGLBoolean eglExportDMABUFImageMESA(EGLDisplay dpy, EGLImageKHR image, int *fds, EGLint *strides, EGLint *offsets)
  eglExportDMABUFImageMESA: { parameters: ["usize", "usize", "buffer", "buffer", "buffer"], result: "u32" },
  // EGLBoolean eglExportDMABUFImageQueryMESA(EGLDisplay dpy, EGLImageKHR image, int *fourcc, int *num_planes, EGLuint64KHR *modifiers)
  eglExportDMABUFImageQueryMESA: { parameters: ["usize", "usize", "buffer", "buffer", "buffer"], result: "u32" },
  // EGLBoolean eglGetConfigAttrib(EGLDisplay dpy, EGLConfig config, EGLint attribute, EGLint *value)
  eglGetConfigAttrib: { parameters: ["usize", "usize", "i32", "buffer"], result: "u32" },
  // EGLBoolean eglGetConfigs(EGLDisplay dpy, EGLConfig *configs, EGLint config_size, EGLint *num_config)
  eglGetConfigs: { parameters: ["usize", "buffer", "i32", "buffer"], result: "u32" },
  // EGLContext eglGetCurrentContext()
  eglGetCurrentContext: { parameters: [], result: "usize" },
  // EGLDisplay eglGetCurrentDisplay()
  eglGetCurrentDisplay: { parameters: [], result: "usize" },
  // EGLSurface eglGetCurrentSurface(EGLint readdraw)
  eglGetCurrentSurface: { parameters: ["i32"], result: "usize" },
  // EGLDisplay eglGetDisplay(EGLNativeDisplayType display_id)
  eglGetDisplay: { parameters: ["usize"], result: "usize" },
  // char * eglGetDisplayDriverConfig(EGLDisplay dpy)
  eglGetDisplayDriverConfig: { parameters: ["usize"], result: "pointer" },
  // const char * eglGetDisplayDriverName(EGLDisplay dpy)
  eglGetDisplayDriverName: { parameters: ["usize"], result: "pointer" },
  // EGLint eglGetError()
  eglGetError: { parameters: [], result: "i32" },
  // EGLClientBuffer eglGetNativeClientBufferANDROID(const struct AHardwareBuffer *buffer)
  eglGetNativeClientBufferANDROID: { parameters: ["pointer"], result: "pointer" },
  // EGLDisplay eglGetPlatformDisplay(EGLenum platform, void *native_display, const EGLAttrib *attrib_list)
  eglGetPlatformDisplay: { parameters: ["u32", "usize", "buffer"], result: "usize" },
  // EGLDisplay eglGetPlatformDisplayEXT(EGLenum platform, void *native_display, const EGLint *attrib_list)
  eglGetPlatformDisplayEXT: { parameters: ["u32", "usize", "buffer"], result: "usize" },
  // __eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *procname)
  eglGetProcAddress: { parameters: ["buffer"], result: "pointer" },
  // EGLBoolean eglGetSyncAttrib(EGLDisplay dpy, EGLSync sync, EGLint attribute, EGLAttrib *value)
  eglGetSyncAttrib: { parameters: ["usize", "usize", "i32", "buffer"], result: "u32" },
  // EGLBoolean eglGetSyncAttribKHR(EGLDisplay dpy, EGLSyncKHR sync, EGLint attribute, EGLint *value)
  eglGetSyncAttribKHR: { parameters: ["usize", "usize", "i32", "buffer"], result: "u32" },
  // EGLBoolean eglInitialize(EGLDisplay dpy, EGLint *major, EGLint *minor)
  eglInitialize: { parameters: ["usize", "buffer", "buffer"], result: "u32" },
  // EGLBoolean eglMakeCurrent(EGLDisplay dpy, EGLSurface draw, EGLSurface read, EGLContext ctx)
  eglMakeCurrent: { parameters: ["usize", "usize", "usize", "usize"], result: "u32" },
  // EGLenum eglQueryAPI()
  eglQueryAPI: { parameters: [], result: "u32" },
  // EGLBoolean eglQueryContext(EGLDisplay dpy, EGLContext ctx, EGLint attribute, EGLint *value)
  eglQueryContext: { parameters: ["usize", "usize", "i32", "buffer"], result: "u32" },
  // EGLBoolean eglQueryDeviceAttribEXT(EGLDeviceEXT device, EGLint attribute, EGLAttrib *value)
  eglQueryDeviceAttribEXT: { parameters: ["usize", "i32", "buffer"], result: "u32" },
  // EGLBoolean eglQueryDeviceBinaryEXT(EGLDeviceEXT device, EGLint name, EGLint max_size, void *value, EGLint *size)
  eglQueryDeviceBinaryEXT: { parameters: ["usize", "i32", "i32", "buffer", "buffer"], result: "u32" },
  // const char * eglQueryDeviceStringEXT(EGLDeviceEXT device, EGLint name)
  eglQueryDeviceStringEXT: { parameters: ["usize", "i32"], result: "pointer" },
  // EGLBoolean eglQueryDevicesEXT(EGLint max_devices, EGLDeviceEXT *devices, EGLint *num_devices)
  eglQueryDevicesEXT: { parameters: ["i32", "buffer", "buffer"], result: "u32" },
  // EGLBoolean eglQueryDisplayAttribEXT(EGLDisplay dpy, EGLint attribute, EGLAttrib *value)
  eglQueryDisplayAttribEXT: { parameters: ["usize", "i32", "buffer"], result: "u32" },
  // EGLBoolean eglQueryDmaBufFormatsEXT(EGLDisplay dpy, EGLint max_formats, EGLint *formats, EGLint *num_formats)
  eglQueryDmaBufFormatsEXT: { parameters: ["usize", "i32", "buffer", "buffer"], result: "u32" },
  // EGLBoolean eglQueryDmaBufModifiersEXT(EGLDisplay dpy, EGLint format, EGLint max_modifiers, EGLuint64KHR *modifiers, EGLBoolean *external_only, EGLint *num_modifiers)
  eglQueryDmaBufModifiersEXT: { parameters: ["usize", "i32", "i32", "buffer", "buffer", "buffer"], result: "u32" },
  // const char * eglQueryString(EGLDisplay dpy, EGLint name)
  eglQueryString: { parameters: ["usize", "i32"], result: "pointer" },
  // EGLBoolean eglQuerySurface(EGLDisplay dpy, EGLSurface surface, EGLint attribute, EGLint *value)
  eglQuerySurface: { parameters: ["usize", "usize", "i32", "buffer"], result: "u32" },
  // EGLBoolean eglReleaseTexImage(EGLDisplay dpy, EGLSurface surface, EGLint buffer)
  eglReleaseTexImage: { parameters: ["usize", "usize", "i32"], result: "u32" },
  // EGLBoolean eglReleaseThread()
  eglReleaseThread: { parameters: [], result: "u32" },
  // EGLBoolean eglSignalSyncKHR(EGLDisplay dpy, EGLSyncKHR sync, EGLenum mode)
  eglSignalSyncKHR: { parameters: ["usize", "usize", "u32"], result: "u32" },
  // EGLBoolean eglSurfaceAttrib(EGLDisplay dpy, EGLSurface surface, EGLint attribute, EGLint value)
  eglSurfaceAttrib: { parameters: ["usize", "usize", "i32", "i32"], result: "u32" },
  // EGLBoolean eglSwapBuffers(EGLDisplay dpy, EGLSurface surface)
  eglSwapBuffers: { parameters: ["usize", "usize"], result: "u32" },
  // EGLBoolean eglSwapInterval(EGLDisplay dpy, EGLint interval)
  eglSwapInterval: { parameters: ["usize", "i32"], result: "u32" },
  // EGLBoolean eglTerminate(EGLDisplay dpy)
  eglTerminate: { parameters: ["usize"], result: "u32" },
  // EGLBoolean eglWaitClient()
  eglWaitClient: { parameters: [], result: "u32" },
  // EGLBoolean eglWaitGL()
  eglWaitGL: { parameters: [], result: "u32" },
  // EGLBoolean eglWaitNative(EGLint engine)
  eglWaitNative: { parameters: ["i32"], result: "u32" },
  // EGLBoolean eglWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags)
  eglWaitSync: { parameters: ["usize", "usize", "i32"], result: "u32" },
  // EGLint eglWaitSyncKHR(EGLDisplay dpy, EGLSyncKHR sync, EGLint flags)
  eglWaitSyncKHR: { parameters: ["usize", "usize", "i32"], result: "i32" },
} as const satisfies Deno.ForeignLibraryInterface;
