import assert from "node:assert/strict";
import { DriverError, Gpu, UnsupportedError } from "../../../mod.ts";
import { assertBytes, noise, pairOf, RGBA, RGBA_SIZE, throws } from "../../support/data.ts";
import { COPY } from "../../support/shaders.ts";
import { BUFFERS, CUBES, MESA_GLES, onEachStack } from "../../support/stacks.ts";

function drawn(gpu, source, inputs, descriptor = { width: 1, height: 1, format: "rgba32float" }) {
  using image = gpu.createImage(descriptor);
  using shader = gpu.gl.createShader(source);
  image.withGL((texture) => shader.draw(texture, inputs));
  return [
    ...descriptor.format === "rgba32float" ? new Float32Array(image.read().buffer) : image.read(),
  ];
}

onEachStack("uv starts at the first texel, so nothing flips", (gpu) => {
  const found = drawn(
    gpu,
    "in vec2 uv; out vec4 color; void main() { color = vec4(uv, 0, 1); }",
    {},
    { width: 2, height: 2, format: "rg8unorm" },
  );
  assert.deepEqual(found, [64, 64, 191, 64, 64, 191, 191, 191]);
});

onEachStack("numbers, vectors, matrices, arrays and structs are set by name", (gpu) => {
  const source = `
    struct Light { float power; };
    uniform float f; uniform ivec2 i; uniform uint u; uniform bool b; uniform mat2 m; uniform float list[3];
    uniform Light light; uniform float unused;
    out vec4 color;
    void main() { color = vec4(f + light.power, float(i.y) + float(u >> 31), b ? m[1][0] : 0.0, list[2]); }`;
  const inputs = {
    f: 0.5,
    i: [1, -7],
    u: 2 ** 32 - 1,
    b: true,
    m: Float32Array.of(1, 2, 3, 4),
    list: [7, 8, 9],
    "light.power": 2,
    unused: 1,
  };
  assert.deepEqual(drawn(gpu, source, inputs), [2.5, -6, 3, 9]);
  for (
    const [wrong, kind, cause] of [
      [{ f: undefined }, TypeError, /needs a value for f/],
      [{ typo: 1 }, TypeError, /no input "typo". It takes: /],
      ...["main", "color", "vec4", "float", "power"].map((
        word,
      ) => [{ [word]: 1 }, TypeError, /no input/]),
      [{ f: "1" }, TypeError, /f must be a number/],
      [{ f: NaN }, RangeError, /NaN/],
      [{ i: [1] }, RangeError, /takes 2 values/],
      [{ i: [1, 0.5] }, RangeError, /integer/],
      [{ u: -1 }, RangeError, /integer/],
    ]
  ) throws(() => drawn(gpu, source, { ...inputs, ...wrong }), kind, cause);
});

onEachStack("an array takes its declared length, however much of it is used", (gpu) => {
  for (
    const head of [
      "uniform vec2 w[4];",
      "#define N 4\nuniform vec2 other, w[N];",
      "const int N = 4; uniform vec2 w[ N ];",
    ]
  ) {
    const source = `${head} out vec4 color; void main() { color = vec4(w[0], w[1]); }`;
    assert.deepEqual(drawn(gpu, source, { w: [1, 2, 3, 4, 5, 6, 7, 8] }), [1, 2, 3, 4]);
    for (const length of [2, 7, 10]) {
      throws(
        () => drawn(gpu, source, { w: new Float32Array(length) }),
        RangeError,
        /takes 8 values/,
      );
    }
  }
  const { texture } = pairOf(gpu, { width: 1, height: 1, format: "r8unorm" });
  texture.write(Uint8Array.of(255));
  const source = `uniform sampler2D t[3]; uniform float[1 + 2] w; out vec4 color;
    void main() { color = texture(t[0], vec2(0.5)) * w[0]; }`;
  assert.deepEqual(drawn(gpu, source, { t: [texture, texture, texture], w: [5, 6, 7] }), [
    5,
    0,
    0,
    5,
  ]);
});

onEachStack("inputs that are declared but unused may be given", (gpu) => {
  const source = `struct S { float a; }; uniform S s[2]; uniform float a, b[2];
    out vec4 color; void main() { color = vec4(1); }`;
  assert.deepEqual(drawn(gpu, source, { "s[1].a": 1, a: 1, b: [1, 2] }), [1, 1, 1, 1]);
});

onEachStack(
  "a shared image in place of its texture, or another varying, gets the remedy",
  (gpu) => {
    const [copy, image] = [gpu.gl.createShader(COPY), gpu.createImage(RGBA)];
    const { texture } = pairOf(gpu);
    throws(() => copy.draw(image, { source: texture }), TypeError, /Pass what withGL/);
    throws(() => copy.draw(texture, { source: image }), TypeError, /Pass what withGL/);
    throws(
      () => gpu.gl.createShader("in vec2 vUv; out vec4 c; void main() { c = vUv.xyxy; }"),
      DriverError,
      /in vec2 uv$/,
    );
  },
);

onEachStack("several textures are sampled, integer ones too", (gpu) => {
  const [a, b] = ["r8unorm", "r8uint"].map((format) =>
    pairOf(gpu, { width: 1, height: 1, format }).texture
  );
  a.write(Uint8Array.of(255));
  b.write(Uint8Array.of(42));
  const source =
    "uniform sampler2D a; uniform usampler2D b; out vec4 color; void main() { color = vec4(texture(a, vec2(0.5)).r, texture(b, vec2(0.5)).r, 0, 0); }";
  assert.deepEqual(drawn(gpu, source, { a, b }), [1, 42, 0, 0]);
  throws(
    () => drawn(gpu, source, { a: b, b }),
    TypeError,
    /a cannot take.* as usampler2D, not sampler2D/,
  );
});

onEachStack("an sRGB texture is encoded by a draw", (gpu) => {
  const [red, , , alpha] = drawn(gpu, "out vec4 color; void main() { color = vec4(0.2); }", {}, {
    width: 1,
    height: 1,
    format: "rgba8unorm-srgb",
  });
  assert(Math.abs(red - 124) <= 1 && alpha === 51, `${red} ${alpha}`);
});

onEachStack("a level and a face are drawn on alone", (gpu) => {
  using cube = gpu.createImage({
    dimension: "cube",
    width: 2,
    height: 2,
    mipLevels: 2,
    format: "r8unorm",
  });
  const white = gpu.gl.createShader("out vec4 color; void main() { color = vec4(1); }");
  cube.withGL((texture) => white.draw(texture, {}, { level: 1, layer: 4 }));
  assertBytes(cube.read({ level: 1 }), [0, 0, 0, 0, 255, 0]);
  assertBytes(cube.read(), new Uint8Array(24));
  throws(() => cube.withGL((texture) => white.draw(texture)), TypeError, /layer must be/);
}, { needs: CUBES });

onEachStack("a draw whose result GL leaves undefined is refused", (gpu, stack) => {
  const copy = gpu.gl.createShader(COPY);
  const source = pairOf(gpu).texture;
  const target = (format) => pairOf(gpu, { ...RGBA, format }).texture;
  throws(() => copy.draw(source, { source }), TypeError, /while it draws on it/);
  throws(() => copy.draw(target("r8uint"), { source }), TypeError, /float output/);
  throws(() => copy.draw(target("depth16unorm"), { source }), TypeError, /cannot draw on/);
  throws(() => copy.draw(target("rgb9e5ufloat"), { source }), UnsupportedError, /cannot render/);
  using other = Gpu.open(stack.options);
  throws(() => copy.draw(source, { source: pairOf(other).texture }), TypeError, /another context/);
});

onEachStack("a compile error has the driver's log with the user's line number", ({ gl }) => {
  const version = gl.api === "gl" ? "#version 330" : "#version 300 es";
  for (const first of ["", version, "// one", "#extension GL_NO_such_thing : enable"]) {
    const source =
      `${first}\r\n/* two\r\nthree */\r\nout vec4 color;\r\nvoid main() { color = mistake; }`;
    throws(
      () => gl.createShader(source, { label: "blur" }),
      DriverError,
      /Shader "blur"[^]*\b0:5\b.*mistake/,
    );
  }
  throws(
    () => gl.createKernel("layout(local_size_x = 1) in;\n\nvoid main() { mistake; }"),
    DriverError,
    /\b0:3\b.*mistake/,
  );
  throws(() => gl.createShader("out vec4 color;"), DriverError, /main/);
});

onEachStack(
  "text with a byte-order mark, no-break spaces, any line ending and any comment compiles",
  (gpu) => {
    const version = gpu.gl.api === "gl" ? "#version 330 core" : "#version 310 es";
    for (const ending of ["\n", "\r\n", "\r"]) {
      for (const head of [[], [version], ["// © Größe 🎨", "", version]]) {
        const source = "\uFEFF" +
          [...head, "/* 色 \\ */ out vec4 color; // naïve", "void\u00A0main() { color = vec4(3); }"]
            .join(
              ending,
            );
        assert.deepEqual(drawn(gpu, source), [3, 3, 3, 3]);
      }
    }
  },
);

onEachStack("a kernel reads one image and writes another", (gpu) => {
  const [source, target] = [gpu.createImage(RGBA), gpu.createImage(RGBA)];
  const invert = gpu.gl.createKernel(`
    layout(local_size_x = 1) in;
    layout(rgba8, binding = 0) uniform readonly image2D source;
    layout(rgba8, binding = 1) uniform writeonly image2D target;
    void main() { ivec2 p = ivec2(gl_GlobalInvocationID); imageStore(target, p, 1.0 - imageLoad(source, p)); }`);
  source.write(noise(RGBA_SIZE));
  gpu.withGL([source, target], ([source, target]) => {
    invert.dispatch([33, 17], { source, target });
    for (const groups of [-1, 1.5, 2 ** 32, [], [1, 1, 1, 1]]) {
      throws(() => invert.dispatch(groups, { source, target }), RangeError, /groups/);
    }
    throws(
      () =>
        invert.dispatch(1, {
          source: pairOf(gpu, { ...RGBA, format: "r32float" }).texture,
          target,
        }),
      TypeError,
      /\(rgba8\) cannot take/,
    );
  });
  assertBytes(target.read(), noise(RGBA_SIZE).map((byte) => 255 - byte));
});

onEachStack("a kernel works on storage and uniform blocks", (gpu) => {
  const [numbers, settings] = [gpu.createBuffer({ size: 12 }), gpu.createBuffer({ size: 16 })];
  const scale = gpu.gl.createKernel(`
    layout(local_size_x = 1) in;
    layout(std430, binding = 0) buffer Numbers { uint numbers[]; };
    layout(std140) uniform Settings { uint factor; };
    void main() { numbers[gl_GlobalInvocationID.x] *= factor; }`);
  numbers.write(Uint32Array.of(1, 2, 3));
  settings.write(Uint32Array.of(10));
  gpu.withGL([numbers, settings], ([Numbers, Settings]) => {
    scale.dispatch(3, { Numbers, Settings });
    scale.dispatch(2, { Numbers, Settings });
    throws(
      () => scale.dispatch(1, { Numbers, Settings: Numbers }),
      RangeError,
      /at least 16 bytes/,
    );
  });
  assert.deepEqual([...new Uint32Array(numbers.read().buffer)], [100, 200, 30]);
}, { needs: BUFFERS });

onEachStack("two images on one binding are refused, since one would hide the other", ({ gl }) => {
  const source =
    `layout(local_size_x = 1) in; layout(r32f) uniform image2D a; layout(r32f) uniform image2D b;
    void main() { imageStore(a, ivec2(0), imageLoad(b, ivec2(0))); }`;
  throws(() => gl.createKernel(source), TypeError, /share binding 0/);
}, { stacks: [MESA_GLES] });

onEachStack("a buffer that is too small for its block is refused", (gpu) => {
  const fill = gpu.gl.createKernel(
    "layout(local_size_x = 1) in; layout(std430) buffer B { uvec4 v; }; void main() { v = uvec4(1); }",
  );
  throws(
    () => gpu.createBuffer({ size: 12 }).withGL((B) => fill.dispatch(1, { B })),
    RangeError,
    /at least 16 bytes/,
  );
}, { needs: BUFFERS });
