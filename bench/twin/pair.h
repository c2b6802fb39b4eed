/* A GL context and a Vulkan device that share one RGBA8 image, as a C program would set them up.
 * With -DANGLE it is for ANGLE on SwiftShader and uses semaphores; without, it is for Mesa. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl31.h>
#include <GLES2/gl2ext.h>
#include <vulkan/vulkan.h>

#define REQUIRE(condition) \
  do if (!(condition)) fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1); while (0)
#define VK(call) REQUIRE((call) == VK_SUCCESS)

typedef struct {
  uint32_t width, height;
  VkImage image;
  VkDeviceMemory memory;
  VkDeviceSize size;
  GLuint object, texture;
} Image;

/* Staging memory, and the commands that copy between it and a part of an image. */
typedef struct {
  VkBuffer buffer;
  VkDeviceMemory memory;
  VkCommandBuffer commands;
  VkFence fence;
  void *bytes;
} Copy;

/* In nanoseconds. */
double now(void);

void open_pair(void);
void close_pair(void);

Image create_image(uint32_t width, uint32_t height);
void destroy_image(Image *image);
/* Exports the image and makes its texture, which is left bound. */
void import_image(Image *image);
void forget_import(Image *image);

Copy create_copy(const Image *image, int upload, int32_t x, uint32_t width, uint32_t height);
void destroy_copy(Copy *copy);
void run_copy(Copy *copy);

/* Runs `upload` and gives the image to GL; gives it back and runs `download`. */
void to_gl(Image *image, Copy *upload);
void to_vulkan(Image *image, Copy *download);

/* Has read_texels() read from `texture`. */
void read_from(GLuint texture);
void read_texels(uint32_t width, uint32_t height, void *bytes);
