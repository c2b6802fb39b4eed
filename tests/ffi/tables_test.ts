import assert from "node:assert/strict";
import {
  EGL,
  eglSymbols,
  glSymbols,
  Struct,
  VK,
  vkStructs,
  vkSymbols,
  vulkanSymbols,
} from "../../ffi/mod.ts";
import { readCString } from "../../ffi/strings.ts";
import { Gpu, UnsupportedError, VulkanDevice } from "../../mod.ts";
import { throws } from "../support/data.ts";
import { MESA_GL, onEachStack, test } from "../support/stacks.ts";
import { deno, ROOT, run, succeeds, tempDir } from "../support/system.ts";

Deno.test("each table opens with Deno.dlopen on the system's libraries", () => {
  const open = (path, table, use) => {
    const library = Deno.dlopen(path, table);
    use(library.symbols);
    library.close();
  };
  for (const path of ["libGL.so.1", "libOpenGL.so.0", "libGLESv2.so.2"]) {
    open(
      path,
      glSymbols,
      (gl) => assert(gl.glClear && gl.glImportMemoryZirconHandleANGLE === null),
    );
  }
  open(
    "libEGL.so.1",
    eglSymbols,
    (egl) => assert.match(readCString(egl.eglQueryString(EGL.NO_DISPLAY, EGL.EXTENSIONS)), /EGL_/),
  );
  open("libvulkan.so.1", vkSymbols, (vk) => {
    const version = new Uint32Array(1);
    assert.deepEqual([vk.vkEnumerateInstanceVersion(version), version[0] >> 22], [VK.SUCCESS, 1]);
  });
});

Deno.test("a Struct has unions, arrays and strings, and refuses what it has not", () => {
  const clear = new Struct(vkStructs.VkClearValue, { "color.float32": [0, 1, 0, 2] });
  assert.deepEqual([clear.get("color.uint32")[1], clear.get("depthStencil.stencil")], [
    0x3F800000,
    0x3F800000,
  ]);
  assert.equal(
    new Struct(vkStructs.VkImageBlit, { "dstOffsets[1].z": -3 }).get("dstOffsets[1].z"),
    -3,
  );
  const info = new Struct(vkStructs.VkInstanceCreateInfo, { ppEnabledLayerNames: ["a", "bc"] });
  gc();
  const names = new Deno.UnsafePointerView(
    Deno.UnsafePointer.create(info.get("ppEnabledLayerNames")),
  );
  assert.equal(readCString(names.getPointer(8)), "bc");
  throws(() => clear.assign({ colour: 1 }), TypeError, /no member "colour"/);
  throws(() => clear.assign({ "color.int32": [1, 2, 3, 4, 5] }), RangeError, /up to 4/);
});

Deno.test("a wrong field is a type error, and the library passes the strictest checks", async () => {
  using dir = tempDir();
  const compilerOptions = {
    strict: true,
    noUncheckedIndexedAccess: true,
    exactOptionalPropertyTypes: true,
  };
  Deno.writeTextFileSync(`${dir.path}/deno.json`, JSON.stringify({ compilerOptions }));
  Deno.writeTextFileSync(
    `${dir.path}/main.ts`,
    `import "file://${ROOT}mod.ts";
    import "file://${ROOT}drivers/install.ts";
    import { Struct, vkStructs } from "file://${ROOT}ffi/mod.ts";
    const extent = new Struct(vkStructs.VkExtent2D, { width: 1 });
    // @ts-expect-error
    new Struct(vkStructs.VkExtent2D, { depth: 1 });
    // @ts-expect-error
    extent.assign({ width: "1" });
    // @ts-expect-error
    extent.get("depth");`,
  );
  await succeeds(deno(["check", "main.ts"], { cwd: dir.path }));
});

Deno.test("importing mod.ts loads none of the whole tables", async () => {
  const { modules } = JSON.parse(await succeeds(deno(["info", "--json", "mod.ts"])));
  assert(modules.length > 50);
  assert.deepEqual(modules.filter(({ specifier }) => /whole_|tables\.ts/.test(specifier)), []);
});

onEachStack(
  "further extensions and features are enabled, or named as missing",
  (plain, { options }) => {
    const extras = {
      extensions: ["VK_EXT_debug_utils", "VK_EXT_external_memory_host"],
      features: ["synchronization2"],
    };
    using gpu = Gpu.open({ ...options, ...extras });
    const barrier = ({ vulkan }) =>
      vulkan.submit((commands) =>
        vulkanSymbols(vulkan).vkCmdPipelineBarrier2(
          commands,
          new Struct(vkStructs.VkDependencyInfo),
        )
      );
    // The validation layer would report this one without its feature.
    barrier(gpu);
    for (
      const name of ["vkGetMemoryHostPointerPropertiesEXT", "vkCreateDebugUtilsMessengerEXT"]
    ) assert(gpu.vulkan.getProcAddress(name));
    throws(
      () => vulkanSymbols(plain.vulkan).vkGetMemoryHostPointerPropertiesEXT(),
      TypeError,
      /extensions option/,
    );
    const open = (more) => () =>
      VulkanDevice.open({ matching: plain.gl, validation: true, ...more }).dispose();
    open({ features: { fillModeNonSolid: true, sparseResidency16Samples: false } })();
    throws(
      open({ extensions: ["VK_NO_such"] }),
      UnsupportedError,
      /lacks the extension "VK_NO_such"/,
    );
    throws(open({ features: ["sparseResidency16Samples"] }), UnsupportedError, /lacks the feature/);
    throws(open({ features: ["fast"] }), TypeError, /no feature/);
  },
);

test(`the compute example works with its SPIR-V, and with what its GLSL compiles to [${MESA_GL.name}]`, async () => {
  using dir = tempDir();
  const compiled = `${dir.path}/ripples.spv`;
  await succeeds(
    run("glslangValidator", ["-V", `${ROOT}examples/compute/ripples.comp`, "-o", compiled]),
  );
  const env = { VK_INSTANCE_LAYERS: "VK_LAYER_KHRONOS_validation" };
  for (const args of [[], [compiled]]) {
    const output = await succeeds(
      deno(["run", "--allow-ffi", "--allow-read", "examples/compute/main.ts", ...args], { env }),
    );
    assert.match(output, /^243,235,221,255,239,235,214,255$/m);
  }
  // All words but the header's, which name the compiler. Its versions order them differently.
  const [fresh, kept] = [compiled, `${ROOT}examples/compute/ripples.spv`].map((path) =>
    new Uint32Array(Deno.readFileSync(path).buffer).slice(3).sort()
  );
  assert.deepEqual(fresh, kept);
});
