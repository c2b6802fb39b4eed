/* The C twin of bench/workloads.ts. Each line of input is "NAME WIDTH HEIGHT ROUNDS", and is answered
 * with the nanoseconds of one round and the resident bytes. With an argument it makes one shared
 * image and ends. */
#include "pair.h"
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static uint32_t width, height, rounds;
static double started, elapsed;

/* The first round, which touches new memory, is not timed. */
static int more(uint32_t round) {
  if (round == 2) started = now();
  elapsed = now() - started;
  return round < rounds + 2;
}

#define EACH_ROUND for (uint32_t round = 1; more(round); round++)

/* GL copies texel 0 to texel 1. */
static void touch(void) {
  uint32_t texel;
  read_texels(1, 1, &texel);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 1, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &texel);
}

static GLuint plain_texture(void) {
  GLuint texture;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, width, height);
  read_from(texture);
  return texture;
}

static void upload(const void *bytes) {
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
}

static void hand_off(Image *image) {
  Copy in = create_copy(image, 1, 0, 1, 1), out = create_copy(image, 0, 1, 1, 1);
  import_image(image);
  read_from(image->texture);
  EACH_ROUND {
    *(uint32_t *)in.bytes = round;
    to_gl(image, &in);
    touch();
    to_vulkan(image, &out);
    REQUIRE(*(uint32_t *)out.bytes == round);
  }
  forget_import(image), destroy_copy(&in), destroy_copy(&out);
}

/* The hand-off without shared memory. */
static void copy_over(Image *image) {
  Copy in = create_copy(image, 1, 0, 1, 1), out = create_copy(image, 0, 1, 1, 1);
  Copy all_in = create_copy(image, 1, 0, width, height), all_out = create_copy(image, 0, 0, width, height);
  GLuint texture = plain_texture();
  EACH_ROUND {
    *(uint32_t *)in.bytes = round;
    run_copy(&in), run_copy(&all_out);
    upload(all_out.bytes), touch(), read_texels(width, height, all_in.bytes);
    run_copy(&all_in), run_copy(&out);
    REQUIRE(*(uint32_t *)out.bytes == round);
  }
  glDeleteTextures(1, &texture);
  destroy_copy(&in), destroy_copy(&out), destroy_copy(&all_in), destroy_copy(&all_out);
}

static void import(Image *image) {
  Copy in = create_copy(image, 1, 0, 1, 1);
  uint32_t texel;
  *(uint32_t *)in.bytes = rounds;
  run_copy(&in);
  EACH_ROUND {
    import_image(image);
    if (round == 1) {
      read_from(image->texture), read_texels(1, 1, &texel);
      REQUIRE(texel == rounds);
    }
    forget_import(image);
  }
  REQUIRE(!glGetError());
  destroy_copy(&in);
}

static void transfer(Image *image, int writing) {
  size_t count = (size_t)width * height;
  uint32_t *texels = memset(malloc(count * 4), 1, count * 4);
  Copy in = create_copy(image, 1, 0, width, height), out = create_copy(image, 0, 0, width, height);
  texels[count - 1] = rounds + 1;
  memcpy(in.bytes, texels, count * 4), run_copy(&in);
  EACH_ROUND {
    texels[count - 1] = writing ? round : 0;
    if (writing) memcpy(in.bytes, texels, count * 4), run_copy(&in);
    else run_copy(&out), memcpy(texels, out.bytes, count * 4);
  }
  run_copy(&out);
  REQUIRE(texels[count - 1] == rounds + 1 && !memcmp(texels, out.bytes, count * 4));
  free(texels), destroy_copy(&in), destroy_copy(&out);
}

/* Another process sends each frame's bytes, and this one uploads them. */
static void through_socket(void) {
  size_t size = 4ul * width * height;
  uint32_t *texels = memset(malloc(size), 1, size), texel;
  int ends[2];
  REQUIRE(!socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
  if (!fork()) {
    for (texels[0] = 1; texels[0] < rounds + 2; texels[0]++) REQUIRE(send(ends[1], texels, size, 0) == (ssize_t)size);
    _exit(0);
  }
  GLuint texture = plain_texture();
  EACH_ROUND {
    REQUIRE(recv(ends[0], texels, size, MSG_WAITALL) == (ssize_t)size);
    upload(texels), read_texels(1, 1, &texel);
    REQUIRE(texel == round);
  }
  wait(NULL), close(ends[0]), close(ends[1]), free(texels), glDeleteTextures(1, &texture);
}

static void reopen(void) {
  EACH_ROUND close_pair(), open_pair();
}

static long resident(void) {
  long pages;
  FILE *file = fopen("/proc/self/statm", "r");
  REQUIRE(file && fscanf(file, "%*d %ld", &pages) == 1);
  fclose(file);
  return pages * getpagesize();
}

static void run(const char *name) {
  if (!strcmp(name, "socket")) return through_socket();
  if (!strcmp(name, "open")) return reopen();
  Image image = create_image(width, height);
  if (!strcmp(name, "handOff")) hand_off(&image);
  else if (!strcmp(name, "copyOver")) copy_over(&image);
  else if (!strcmp(name, "import")) import(&image);
  else transfer(&image, !strcmp(name, "write"));
  destroy_image(&image);
}

int main(int count, char **arguments) {
  char name[32];
  open_pair();
  if (count > 1) width = height = 64, run("handOff");
  else while (scanf("%31s %u %u %u", name, &width, &height, &rounds) == 4) {
    run(name);
    glFinish();
    printf("%f %ld\n", elapsed / rounds, resident());
    fflush(stdout);
  }
  close_pair();
}
