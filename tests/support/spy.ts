// Watches every native call of this test file, counts native objects, and makes calls fail. It must
// be imported before anything binds a symbol.
import { libcSymbols } from "../../ffi/libc.ts";
import { eglSymbols } from "../../ffi/egl.ts";
import { glSymbols } from "../../ffi/generated/gl_symbols.ts";
import { vkSymbols } from "../../ffi/generated/vulkan_symbols.ts";
import { socketSymbols } from "../../ffi/sockets.ts";

/** The kind of object that each call makes or destroys. */
function effectOf(name, values) {
  if (name === "eglCreateContext" || name === "eglDestroyContext") {
    return ["EGLContext", name.includes("Create") ? 1 : -1];
  }
  if (name === "glFenceSync" || name === "glDeleteSync") {
    return ["GLsync", name === "glFenceSync" ? 1 : -1];
  }
  const [, api, verb, kind] =
    /^(vk|gl)(Create|Allocate|Gen|Destroy|Free|Delete)([A-Z]\w+)$/.exec(name) ?? [];
  // Command buffers go with their pool.
  if (!api || kind === "CommandBuffers") return undefined;
  const count = api === "gl" && /s(EXT)?$/.test(kind) ? values[0] : 1;
  return [api + kind, /Destroy|Free|Delete/.test(verb) ? -count : count];
}

const GL_FALLIBLE =
  /^gl(Gen|Create|Import|TexStorage|TexParameter|TexSubImage|BufferStorage|BufferData|MemoryObjectParam|FenceSync|MapBufferRange|Compile|Link|Attach|CopyBuffer|ReadPixels|GetTextureSub|WaitSemaphore|SignalSemaphore|Draw|Dispatch)/;
const LIBC_FALLIBLE = [
  "memfd_create",
  "ftruncate",
  "mmap",
  "open",
  "statx",
  "socket",
  "bind",
  "listen",
  "eventfd",
];
const GL_OUT_OF_MEMORY = 0x505;
const VK_ERROR_OUT_OF_DEVICE_MEMORY = -2;
const F_DUPFD_CLOEXEC = 1030;

/** What the call returns when it fails, if it can. */
function failureOf(name, values, { result }) {
  if (name.startsWith("vk") && result === "i32") return { value: VK_ERROR_OUT_OF_DEVICE_MEMORY };
  if (GL_FALLIBLE.test(name)) {
    return { value: result === "pointer" ? null : 0, glError: GL_OUT_OF_MEMORY };
  }
  if (
    /^egl(Initialize|BindAPI|CreateContext)$/.test(name) || (name === "eglMakeCurrent" && values[3])
  ) return { value: 0 };
  if (LIBC_FALLIBLE.includes(name) || (name === "fcntl" && values[1] === F_DUPFD_CLOEXEC)) {
    return { value: result === "i32" ? -1 : -1n };
  }
}

export const spy = {
  /** How many of each kind of object exist. */
  objects: {},
  /** How each function was bound for its last call: `"dlopen"` or `"pointer"`. */
  routes: {},
  /** Called before each native call. Returning `{ value, glError }` replaces the call. */
  intercept: undefined,

  counts: () => Object.fromEntries(Object.entries(spy.objects).filter(([, count]) => count)),

  /** Runs `body` with `intercept` in place. */
  during(intercept, body) {
    spy.intercept = intercept;
    try {
      return body();
    } finally {
      spy.intercept = undefined;
    }
  },

  /** The `[name, values]` of each call that matches `pattern` while `body` runs. Structs are copied. */
  record(pattern, body) {
    const calls = [];
    const copy = (value) => value instanceof Uint8Array ? value.slice() : value;
    spy.during(
      (name, values) => void (pattern.test(name) && calls.push([name, values.map(copy)])),
      body,
    );
    return calls;
  },

  /** An interceptor that fails the call number `step` among those that can fail, and notes its name. */
  failing(step) {
    const intercept = (name, values, definition) => {
      const failure = failureOf(name, values, definition);
      if (!failure || step-- !== 0) return undefined;
      intercept.failed = name;
      return failure;
    };
    return intercept;
  },
};

let glError = 0;

function watched(name, definition, call, route) {
  return (...values) => {
    spy.routes[name] = route;
    if (name === "glGetError" && glError) return [glError, glError = 0][0];
    const replaced = spy.intercept?.(name, values, definition);
    glError ||= replaced?.glError;
    if (replaced) return replaced.value;
    const result = call(...values);
    const [kind, change] = effectOf(name, values) ?? [];
    const failed = change > 0 &&
      (name.startsWith("vk") ? result < 0 : definition.result !== "void" && !result);
    if (kind && !failed) spy.objects[kind] = (spy.objects[kind] ?? 0) + change;
    return result;
  };
}

const { dlopen, UnsafeFnPointer } = Deno;

// ANGLE exports its functions under other names.
const names = new Map(
  [eglSymbols, glSymbols, vkSymbols, libcSymbols, socketSymbols].flatMap(Object.entries)
    .map(([name, definition]) => [definition, name]),
);

Deno.dlopen = (path, definitions) => {
  const library = dlopen(path, definitions);
  let closed = false;
  const whileOpen = (name, call) => (...values) => {
    if (closed) throw new Error(`${name} was called after close()`);
    return call(...values);
  };
  for (const [key, definition] of Object.entries(definitions)) {
    if (definition.type) continue;
    const name = names.get(definition) ?? key;
    Object.defineProperty(library.symbols, key, {
      value: watched(name, definition, whileOpen(name, library.symbols[key]), "dlopen"),
    });
  }
  return { symbols: library.symbols, close: () => (closed = true, library.close()) };
};

Deno.UnsafeFnPointer = class extends UnsafeFnPointer {
  constructor(pointer, definition) {
    super(pointer, definition);
    const name = names.get(definition);
    if (!name) return;
    this.call = watched(name, definition, (...values) => super.call(...values), "pointer");
  }
};
