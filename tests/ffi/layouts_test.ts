// The tables against the C compiler and the system's headers.
import assert from "node:assert/strict";
import { vkStructs } from "../../ffi/generated/vulkan_structs.ts";
import { LIBC, libcStructs } from "../../ffi/libc.ts";
import { linkerStructs } from "../../ffi/linker.ts";
import { EGL, GL, glSymbols, VK } from "../../ffi/mod.ts";
import { SOCKET, socketStructs } from "../../ffi/sockets.ts";
import { gcc, run, succeeds, tempDir } from "../support/system.ts";

const SYSTEM = [
  "dirent",
  "dlfcn",
  "errno",
  "fcntl",
  "poll",
  "sys/eventfd",
  "sys/file",
  "sys/ioctl",
  "sys/mman",
  "sys/socket",
  "sys/stat",
  "sys/syscall",
  "sys/un",
];
const SIZES = { u8: 1, u16: 2, i16: 2, u32: 4, i32: 4, f32: 4, u64: 8, pointer: 8 };

/** Has C evaluate each `[expression, value, macro]`. One with a macro that is not defined is left out. */
async function compare(headers, claims) {
  using dir = tempDir();
  Deno.writeTextFileSync(
    `${dir.path}/main.c`,
    [
      "#define _GNU_SOURCE",
      ...["stddef", "stdio", ...headers].map((name) => `#include <${name}.h>`),
      "int main(void) {",
      ...claims.map(([expression, , macro = "NULL"], at) =>
        `#ifdef ${macro}\nprintf("${at} %lld\\n", (long long)(${expression}));\n#endif`
      ),
      "}",
    ].join("\n"),
  );
  await gcc(["-O0", `${dir.path}/main.c`, "-o", `${dir.path}/main`]);
  const lines = (await succeeds(run(`${dir.path}/main`, []))).trim().split("\n");
  for (const [at, found] of lines.map((line) => line.split(" "))) {
    assert.equal(BigInt.asIntN(64, BigInt(claims[at][1])), BigInt(found), claims[at][0]);
  }
  return lines.length;
}

function claimsOf(structs, prefix = "") {
  return Object.entries(structs).flatMap(([name, { size, fields }]) => [
    [`sizeof(${prefix}${name})`, size],
    ...Object.entries(fields).flatMap(([field, [type, offset, length]]) => [
      [`offsetof(${prefix}${name}, ${field})`, offset],
      [`sizeof(((${prefix}${name} *)0)->${field})`, SIZES[type] ?? length],
    ]),
  ]);
}

Deno.test("every Vulkan struct has the size, offsets and sType that C gives it", async () => {
  const types = Object.entries(vkStructs).filter(([, { sType }]) => sType !== undefined).map((
    [name, { sType }],
  ) => [
    "VK_STRUCTURE_TYPE" +
    name.slice(2).replace("Win32", "Winxx").replace(/[A-Z]+(?![a-z])|[A-Z]|\d/g, "_$&")
      .toUpperCase().replace("WINXX", "WIN32"),
    sType,
  ]);
  // Debian 12's header is older than these two. Loading SwiftShader runs through them.
  const known = Deno.readTextFileSync("/usr/include/vulkan/vulkan_core.h").includes(
    "VkDirectDriverLoadingListLUNARG",
  );
  const claims = [...claimsOf(vkStructs), ...types].filter(([expression]) =>
    known || !/LUNARG/.test(expression)
  );
  assert(
    await compare([
      "vulkan/vulkan_core",
      `${import.meta.dirname}/win32_types`,
      "vulkan/vulkan_win32",
    ], claims) > 500,
  );
});

Deno.test("every struct of the C library has the size and offsets that C gives it", async () => {
  const claims = [
    ...claimsOf({ ...libcStructs, ...socketStructs }, "struct "),
    ...claimsOf(linkerStructs),
  ];
  assert.equal(await compare(SYSTEM, claims), claims.length);
});

Deno.test("constants have the values of the headers", async () => {
  const plain = (table, prefix) =>
    Object.entries(table).map(([name, value]) => [prefix + name, value]);
  const macros = (table, prefix) =>
    plain(table, prefix).map(([name, value]) => [name, value, name]);
  assert(await compare(SYSTEM, plain({ ...LIBC, ...SOCKET }, "")) > 50);
  assert(
    await compare(
      ["vulkan/vulkan_core"],
      plain(VK, "VK_").filter(([name]) => !/LUNARG/.test(name)),
    ) > 100,
  );
  assert(await compare(["EGL/egl", "EGL/eglext"], macros(EGL, "EGL_")) > 20);
  assert(await compare(["GL/glcorearb"], macros(GL, "GL_")) > 1300);
  assert(await compare(["GLES3/gl32", "GLES2/gl2ext"], macros(GL, "GL_")) > 900);
});

Deno.test("the GL table has every command of OpenGL 4.6 core, OpenGL ES 3.2 and the extensions", () => {
  const extension = /^GL_EXT_(memory_object|semaphore|external_buffer|buffer_storage)/;
  const wanted = {
    "GL/glcorearb.h": /^GL_VERSION/,
    "GLES3/gl32.h": /^GL_ES_VERSION/,
    "GL/glext.h": extension,
    "GLES2/gl2ext.h": extension,
  };
  for (const [header, blocks] of Object.entries(wanted)) {
    const text = Deno.readTextFileSync(`/usr/include/${header}`).split("#ifndef ").filter((block) =>
      blocks.test(block)
    ).join("");
    const commands = [...text.matchAll(/APIENTRY (gl\w+) \((.*)\)/g)];
    assert(commands.length > 20, header);
    for (const [, name, parameters] of commands) {
      assert.equal(
        glSymbols[name]?.parameters.length,
        parameters === "void" ? 0 : parameters.split(",").length,
        name,
      );
    }
  }
  assert.deepEqual(glSymbols.glImportMemoryZirconHandleANGLE.parameters, [
    "u32",
    "u64",
    "u32",
    "u32",
  ]);
});
