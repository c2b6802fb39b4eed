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

static GLuint program_with(const char *body) {
  const char *sources[] = {"void main() { gl_Position = vec4((gl_VertexID << 2 & 4) - 1, (gl_VertexID << 1 & 4) - 1, 0, 1); }", body};
  GLuint program = glCreateProgram();
  for (int stage = 0; stage < 2; stage++) {
    GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
    glShaderSource(shader, 2, (const char *[]){"#version 310 es\nprecision highp float;", sources[stage]}, NULL);
    glCompileShader(shader), glAttachShader(program, shader), glDeleteShader(shader);
  }
  glLinkProgram(program), glUseProgram(program);
  static GLuint vertices;
  if (!vertices) glGenVertexArrays(1, &vertices), glBindVertexArray(vertices);
  return program;
}

/* Has draws go to a new texture, and reads come from it. */
static GLuint draw_target(void) {
  GLint framebuffer;
  GLuint texture = plain_texture();
  glGetIntegerv(GL_READ_FRAMEBUFFER_BINDING, &framebuffer);
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
  glViewport(0, 0, width, height);
  return texture;
}

/* The other process of through_socket(). Its socket is its standard output. */
static void send_frames(int drawing) {
  size_t size = 4ul * width * height;
  uint8_t *bytes = memset(malloc(size), 1, size);
  if (drawing) {
    open_pair(), draw_target();
    program_with("layout(location = 0) uniform float index; out vec4 color;"
      "void main() { color = vec4(index, fract(gl_FragCoord.xy / 256.0), 1); }");
  }
  for (uint32_t round = 1; round < rounds + 2; round++) {
    bytes[0] = round;
    if (drawing) glUniform1f(0, (round & 255) / 255.0), glDrawArrays(GL_TRIANGLES, 0, 3), read_texels(width, height, bytes);
    REQUIRE(send(1, bytes, size, 0) == (ssize_t)size);
  }
}

/* Another process sends each frame's bytes, and this one uploads them. With `drawing`, a shader there
 * draws each frame, and one here reads all of it. */
static void through_socket(int drawing) {
  size_t size = 4ul * width * height;
  uint8_t *bytes = malloc(size), texel[4];
  char job[64];
  int ends[2];
  snprintf(job, sizeof job, "%d %u %u %u", drawing, width, height, rounds);
  REQUIRE(!socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends));
  if (!fork()) dup2(ends[1], 1), execl("/proc/self/exe", "twin", "send", job, NULL), _exit(1);
  close(ends[1]);
  GLuint textures[] = {plain_texture(), drawing ? draw_target() : 0};
  GLuint program = program_with("uniform sampler2D source; out vec4 color;"
    "void main() { color = texelFetch(source, ivec2(gl_FragCoord.xy), 0).abgr; }");
  glBindTexture(GL_TEXTURE_2D, textures[0]);
  EACH_ROUND {
    REQUIRE(recv(ends[0], bytes, size, MSG_WAITALL) == (ssize_t)size);
    upload(bytes);
    if (drawing) glDrawArrays(GL_TRIANGLES, 0, 3);
    read_texels(1, 1, texel);
    REQUIRE(texel[drawing ? 3 : 0] == (round & 255));
  }
  wait(NULL), close(ends[0]), free(bytes), glDeleteTextures(2, textures), glUseProgram(0), glDeleteProgram(program);
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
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
  if (!strcmp(name, "transport") || !strcmp(name, "stream")) return through_socket(*name == 's');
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
  int drawing;
  if (count > 2 && sscanf(arguments[2], "%d %u %u %u", &drawing, &width, &height, &rounds) == 4) return send_frames(drawing), 0;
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
