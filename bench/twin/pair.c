#include "pair.h"
#include <time.h>

#define GL_PROC(type, name) ((type)eglGetProcAddress(name))
#define FD_MEMORY VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT
#define EVERY_STAGE VK_PIPELINE_STAGE_ALL_COMMANDS_BIT
#define GENERAL VK_IMAGE_LAYOUT_GENERAL

static EGLDisplay display;
static EGLContext context;
static GLuint framebuffer;
static VkInstance instance;
static VkDevice device;
static VkQueue queue;
static VkCommandPool pool;
static PFN_vkGetMemoryFdKHR get_memory_fd;
static PFNGLCREATEMEMORYOBJECTSEXTPROC create_objects;
static PFNGLDELETEMEMORYOBJECTSEXTPROC delete_objects;
static PFNGLIMPORTMEMORYFDEXTPROC import_memory;
static PFNGLTEXSTORAGEMEM2DEXTPROC texture_storage;

#ifdef ANGLE
static struct { VkSemaphore vulkan; GLuint gl; } ready, done;
static PFNGLWAITSEMAPHOREEXTPROC wait_semaphore;
static PFNGLSIGNALSEMAPHOREEXTPROC signal_semaphore;

static void share_semaphore(VkSemaphore *vulkan, GLuint *gl) {
  VkExportSemaphoreCreateInfo exported = {VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO,
    .handleTypes = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT};
  VK(vkCreateSemaphore(device, &(VkSemaphoreCreateInfo){VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &exported}, NULL, vulkan));
  VkSemaphoreGetFdInfoKHR wanted = {VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, NULL, *vulkan, exported.handleTypes};
  int fd;
  VK(((PFN_vkGetSemaphoreFdKHR)vkGetDeviceProcAddr(device, "vkGetSemaphoreFdKHR"))(device, &wanted, &fd));
  GL_PROC(PFNGLGENSEMAPHORESEXTPROC, "glGenSemaphoresEXT")(1, gl);
  GL_PROC(PFNGLIMPORTSEMAPHOREFDEXTPROC, "glImportSemaphoreFdEXT")(*gl, GL_HANDLE_TYPE_OPAQUE_FD_EXT, fd);
}
#endif

double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e9 + time.tv_nsec;
}

static void open_gl(void) {
  PFNEGLGETPLATFORMDISPLAYEXTPROC get_display = GL_PROC(PFNEGLGETPLATFORMDISPLAYEXTPROC, "eglGetPlatformDisplayEXT");
#ifdef ANGLE
  /* ANGLE's platform, on Vulkan, on SwiftShader, with no window system. */
  display = get_display(0x3202, NULL, (EGLint[]){0x3203, 0x3450, 0x3209, 0x3487, 0x348F, EGL_PLATFORM_SURFACELESS_MESA, EGL_NONE});
  EGLint api = EGL_OPENGL_ES_API, major = 3, minor = 1;
#else
  display = get_display(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
  EGLint api = EGL_OPENGL_API, major = 4, minor = 5;
#endif
  REQUIRE(eglInitialize(display, NULL, NULL) && eglBindAPI(api));
  EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, major, EGL_CONTEXT_MINOR_VERSION, minor, EGL_NONE};
  context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
  REQUIRE(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
  create_objects = GL_PROC(PFNGLCREATEMEMORYOBJECTSEXTPROC, "glCreateMemoryObjectsEXT");
  delete_objects = GL_PROC(PFNGLDELETEMEMORYOBJECTSEXTPROC, "glDeleteMemoryObjectsEXT");
  import_memory = GL_PROC(PFNGLIMPORTMEMORYFDEXTPROC, "glImportMemoryFdEXT");
  texture_storage = GL_PROC(PFNGLTEXSTORAGEMEM2DEXTPROC, "glTexStorageMem2DEXT");
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
}

/* The CPU device. Both such drivers have one queue family, and one memory type that does all. */
static VkPhysicalDevice software_device(void) {
  VkPhysicalDevice all[16];
  uint32_t count = 16;
  VK(vkEnumeratePhysicalDevices(instance, &count, all));
  for (uint32_t at = 0;; at++) {
    VkPhysicalDeviceProperties properties;
    REQUIRE(at < count);
    vkGetPhysicalDeviceProperties(all[at], &properties);
    if (properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU) return all[at];
  }
}

void open_pair(void) {
  open_gl();
  VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1};
  VK(vkCreateInstance(&(VkInstanceCreateInfo){VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application}, NULL, &instance));
  const char *extensions[] = {
    "VK_KHR_external_memory_fd",
#ifdef ANGLE
    "VK_KHR_external_semaphore_fd",
#endif
  };
  VkDeviceQueueCreateInfo queues = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &(float){1}};
  VkDeviceCreateInfo info = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queues,
    .enabledExtensionCount = sizeof extensions / sizeof *extensions, .ppEnabledExtensionNames = extensions};
  VK(vkCreateDevice(software_device(), &info, NULL, &device));
  vkGetDeviceQueue(device, 0, 0, &queue);
  VK(vkCreateCommandPool(device, &(VkCommandPoolCreateInfo){VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}, NULL, &pool));
  get_memory_fd = (PFN_vkGetMemoryFdKHR)vkGetDeviceProcAddr(device, "vkGetMemoryFdKHR");
#ifdef ANGLE
  share_semaphore(&ready.vulkan, &ready.gl);
  share_semaphore(&done.vulkan, &done.gl);
  wait_semaphore = GL_PROC(PFNGLWAITSEMAPHOREEXTPROC, "glWaitSemaphoreEXT");
  signal_semaphore = GL_PROC(PFNGLSIGNALSEMAPHOREEXTPROC, "glSignalSemaphoreEXT");
#endif
}

void close_pair(void) {
#ifdef ANGLE
  GL_PROC(PFNGLDELETESEMAPHORESEXTPROC, "glDeleteSemaphoresEXT")(2, (GLuint[]){ready.gl, done.gl});
  vkDestroySemaphore(device, ready.vulkan, NULL);
  vkDestroySemaphore(device, done.vulkan, NULL);
#endif
  vkDestroyCommandPool(device, pool, NULL);
  vkDestroyDevice(device, NULL);
  vkDestroyInstance(instance, NULL);
  glDeleteFramebuffers(1, &framebuffer);
  eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglDestroyContext(display, context);
}

static VkCommandBuffer begin(void) {
  VkCommandBuffer commands;
  VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool, .commandBufferCount = 1};
  VK(vkAllocateCommandBuffers(device, &info, &commands));
  VK(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
  return commands;
}

static void barrier(VkCommandBuffer commands, VkImage image, VkImageLayout old, VkImageLayout new, uint32_t from, uint32_t to) {
  VkAccessFlags any = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
  VkImageMemoryBarrier info = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, NULL, any, any, old, new, from, to, image, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
  vkCmdPipelineBarrier(commands, EVERY_STAGE, EVERY_STAGE, 0, 0, NULL, 0, NULL, 1, &info);
}

static VkDeviceMemory allocate(VkDeviceSize size, const void *next) {
  VkDeviceMemory memory;
  VK(vkAllocateMemory(device, &(VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, size, 0}, NULL, &memory));
  return memory;
}

Image create_image(uint32_t width, uint32_t height) {
  Image made = {width, height};
  VkExternalMemoryImageCreateInfo external = {VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, NULL, FD_MEMORY};
  VkImageCreateInfo info = {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, &external, VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT, VK_IMAGE_TYPE_2D,
    VK_FORMAT_R8G8B8A8_UNORM, {width, height, 1}, 1, 1, VK_SAMPLE_COUNT_1_BIT, VK_IMAGE_TILING_OPTIMAL,
    VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
      VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT};
  VK(vkCreateImage(device, &info, NULL, &made.image));
  VkMemoryRequirements needs;
  vkGetImageMemoryRequirements(device, made.image, &needs);
  made.memory = allocate(made.size = needs.size, &(VkExportMemoryAllocateInfo){VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, NULL, FD_MEMORY});
  VK(vkBindImageMemory(device, made.image, made.memory, 0));

  VkCommandBuffer commands = begin();
  barrier(commands, made.image, VK_IMAGE_LAYOUT_UNDEFINED, GENERAL, 0, VK_QUEUE_FAMILY_EXTERNAL);
  VK(vkEndCommandBuffer(commands));
  VK(vkQueueSubmit(queue, 1, &(VkSubmitInfo){VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands}, NULL));
  VK(vkQueueWaitIdle(queue));
  vkFreeCommandBuffers(device, pool, 1, &commands);
  return made;
}

void destroy_image(Image *image) {
  vkDestroyImage(device, image->image, NULL);
  vkFreeMemory(device, image->memory, NULL);
}

void import_image(Image *image) {
  int fd;
  VK(get_memory_fd(device, &(VkMemoryGetFdInfoKHR){VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, NULL, image->memory, FD_MEMORY}, &fd));
  create_objects(1, &image->object);
  import_memory(image->object, image->size, GL_HANDLE_TYPE_OPAQUE_FD_EXT, fd);
  glGenTextures(1, &image->texture);
  glBindTexture(GL_TEXTURE_2D, image->texture);
  texture_storage(GL_TEXTURE_2D, 1, GL_RGBA8, image->width, image->height, image->object, 0);
}

void forget_import(Image *image) {
  glDeleteTextures(1, &image->texture);
  delete_objects(1, &image->object);
}

Copy create_copy(const Image *image, int upload, int32_t x, uint32_t width, uint32_t height) {
  Copy made = {0};
  VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 4ull * width * height,
    .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
  VK(vkCreateBuffer(device, &info, NULL, &made.buffer));
  VkMemoryRequirements needs;
  vkGetBufferMemoryRequirements(device, made.buffer, &needs);
  made.memory = allocate(needs.size, NULL);
  VK(vkBindBufferMemory(device, made.buffer, made.memory, 0));
  VK(vkMapMemory(device, made.memory, 0, VK_WHOLE_SIZE, 0, &made.bytes));
  VK(vkCreateFence(device, &(VkFenceCreateInfo){VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL, &made.fence));

  VkCommandBuffer commands = made.commands = begin();
  VkImageLayout layout = upload ? VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL : VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
  VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageOffset.x = x, .imageExtent = {width, height, 1}};
  barrier(commands, image->image, GENERAL, GENERAL, VK_QUEUE_FAMILY_EXTERNAL, 0);
  barrier(commands, image->image, GENERAL, layout, 0, 0);
  if (upload) vkCmdCopyBufferToImage(commands, made.buffer, image->image, layout, 1, &region);
  else vkCmdCopyImageToBuffer(commands, image->image, layout, made.buffer, 1, &region);
  barrier(commands, image->image, layout, GENERAL, 0, 0);
  barrier(commands, image->image, GENERAL, GENERAL, 0, VK_QUEUE_FAMILY_EXTERNAL);
  VkMemoryBarrier to_host = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
  if (!upload) vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host, 0, NULL, 0, NULL);
  VK(vkEndCommandBuffer(commands));
  return made;
}

void destroy_copy(Copy *copy) {
  vkFreeCommandBuffers(device, pool, 1, &copy->commands);
  vkDestroyFence(device, copy->fence, NULL);
  vkDestroyBuffer(device, copy->buffer, NULL);
  vkFreeMemory(device, copy->memory, NULL);
}

static void run_after(Copy *copy, const VkSemaphore *wait) {
  VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO, NULL, wait != NULL, wait, &(VkPipelineStageFlags){EVERY_STAGE}, 1, &copy->commands};
  VK(vkQueueSubmit(queue, 1, &info, copy->fence));
  /* Like the library, it polls for 50 microseconds before it sleeps. */
  VkResult result;
  double end = now() + 50e3;
  do result = vkWaitForFences(device, 1, &copy->fence, VK_TRUE, now() < end ? 0 : UINT64_MAX);
  while (result == VK_TIMEOUT);
  VK(result);
  VK(vkResetFences(device, 1, &copy->fence));
}

void run_copy(Copy *copy) {
  run_after(copy, NULL);
}

#ifdef ANGLE
void to_gl(Image *image, Copy *upload) {
  VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &upload->commands,
    .signalSemaphoreCount = 1, .pSignalSemaphores = &ready.vulkan};
  VK(vkQueueSubmit(queue, 1, &info, NULL));
  wait_semaphore(ready.gl, 0, NULL, 1, &image->texture, &(GLenum){GL_LAYOUT_GENERAL_EXT});
}

void to_vulkan(Image *image, Copy *download) {
  signal_semaphore(done.gl, 0, NULL, 1, &image->texture, &(GLenum){GL_LAYOUT_GENERAL_EXT});
  glFlush();
  run_after(download, &done.vulkan);
}
#else
void to_gl(Image *image, Copy *upload) {
  run_copy(upload);
}

void to_vulkan(Image *image, Copy *download) {
  glFinish();
  run_copy(download);
}
#endif

void read_from(GLuint texture) {
  glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
}

void read_texels(uint32_t width, uint32_t height, void *bytes) {
  glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
}
