// A shader is what the driver has compiled, whatever else its text holds.
import assert from "node:assert/strict";
import { FrameReceiver, FrameSender, InteropError, UnsupportedError } from "../../../mod.ts";
import { pairOf, throws } from "../../support/data.ts";
import { ownStreams } from "../../support/processes.ts";
import { MESA_GL, onEachStack } from "../../support/stacks.ts";

const ONE = { width: 1, height: 1, format: "rgba8unorm" };
const WRONG = "layout(rgba16f, binding = 0) uniform readonly image2D t;";
const RIGHT = "layout(rgba8, binding = 0) uniform writeonly image2D t;";

/** Each declares what `RIGHT` does. */
const DECLARATIONS = [
  RIGHT,
  `#ifdef OTHER\n${WRONG}\n#else\n${RIGHT}\n#endif`,
  `#version 310 es\n#if 0\n${WRONG}\n#elif __VERSION__ == 310 && defined(GL_ES)\n${RIGHT}\n#else\n${WRONG}\n#endif`,
  `#define A 2\n#if A \\\n > 2\n#if 1\n${WRONG}\n#endif\n#endif\n${RIGHT}`,
  "#define FORMAT rgba8\n#define readonly writeonly\nlayout(FORMAT, binding = 0) uniform readonly image2D t;",
  `#define F rgba16f\n#undef F\n#define F rgba8\n#define IMAGE(format, name) layout(format, binding = 0) uniform writeonly image2D name\n#define ALIAS IMAGE\nALIAS(F, t);`,
  `#define UNUSED ${WRONG}\n${RIGHT}`,
];

onEachStack("an image has the format and access that were compiled", async (gpu) => {
  using _streams = ownStreams();
  using sender = FrameSender.open(gpu, "s", ONE);
  using receiver = await FrameReceiver.connect(gpu, "s");
  await sender.send((texture) => texture.write(Uint8Array.of(1, 2, 3, 4)));
  using frame = await receiver.receive();
  const wide = pairOf(gpu, { ...ONE, format: "rgba16float" }).texture;
  for (const declaration of DECLARATIONS) {
    using kernel = gpu.gl.createKernel(`${declaration}
      layout(local_size_x = 1) in; void main() { imageStore(t, ivec2(0), vec4(1)); }`);
    const { texture } = pairOf(gpu, ONE);
    kernel.dispatch(1, { t: texture });
    assert.equal(texture.read().join(), "255,255,255,255");
    throws(() => kernel.dispatch(1, { t: wide }), TypeError, /\(rgba8\) cannot take/);
    throws(() => kernel.dispatch(1, { t: frame.texture }), InteropError, /received frame/);
  }
  using reader = gpu.gl.createKernel(`#if 0\n${RIGHT}\n#endif
    layout(rgba8, binding = 0) uniform readonly image2D t; layout(local_size_x = 1) in;
    layout(rgba16f, binding = 1) uniform writeonly image2D wide;
    void main() { imageStore(wide, ivec2(0), imageLoad(t, ivec2(0))); }`);
  reader.dispatch(1, { t: frame.texture, wide });
  assert.equal(frame.read().join(), "1,2,3,4");
});

function drawn(gpu, source, inputs) {
  using image = gpu.createImage(ONE);
  using shader = gpu.gl.createShader(source);
  image.withGL((texture) => shader.draw(texture, inputs));
  return image.read().map((byte) => byte >> 6).join();
}

onEachStack("a desktop #version does not reach OpenGL ES", (gpu) => {
  const create = () =>
    gpu.gl.createShader("#version 450\nout vec4 c; void main() { c = vec4(1); }");
  if (gpu.gl.api === "gl") assert(create().id);
  else throws(create, UnsupportedError, /desktop GLSL 450.*Leave #version out/);
});

onEachStack("a dead branch declares no input", (gpu) => {
  const source =
    `#if 0\nuniform float dead; uniform float list[9];\n#else\nuniform float list[2];\n#endif
    out vec4 c; void main() { c = vec4(list[0]); }`;
  assert.equal(drawn(gpu, source, { list: [1, 0] }), "3,3,3,3");
  throws(() => drawn(gpu, source, { list: [1, 0], dead: 1 }), TypeError, /no input "dead"/);
  throws(() => drawn(gpu, source, { list: new Float32Array(9) }), RangeError, /takes 2 values/);
});

onEachStack("an input that nothing feeds is named", (gpu) => {
  const main = (value) => `out vec4 c; void main() { c = vec4(${value} + 0.1, 0, 1); }`;
  for (
    const source of [
      `in vec2 TexCoord; ${main("TexCoord")}`,
      `layout(location = 0) in vec2 TexCoord; ${main("TexCoord")}`,
      `in vec2 uv, TexCoord; ${main("uv + TexCoord")}`,
      `#define NAME TexCoord\nflat in vec2 NAME; ${main("NAME")}`,
    ]
  ) assert.throws(() => drawn(gpu, source), /reads TexCoord, which nothing feeds/);
  for (
    const source of [
      `in vec2 uv; in vec3 unused; ${main("uv")}`,
      `layout(location = 2) in vec2 uv; ${main("uv")}`,
      `#if 0\nin vec2 TexCoord;\n#endif\n${main("gl_FragCoord.xy")}`,
    ]
  ) assert.equal(drawn(gpu, source), "2,2,0,3");
});

onEachStack("a shader with no output for the target is refused", (gpu) => {
  for (
    const [source, cause] of [
      ["layout(location = 1) out vec4 c; void main() { c = vec4(1); }", /c at location 1/],
      ["out vec4 c; void main() {}", /It writes: nothing/],
      ["void main() { gl_FragDepth = 1.0; }", /no output at location 0/],
    ]
  ) throws(() => drawn(gpu, source), TypeError, cause);
});

onEachStack("gl_FragColor is an output", (gpu) => {
  assert.equal(drawn(gpu, "#version 130\nvoid main() { gl_FragColor = vec4(1); }"), "3,3,3,3");
}, { stacks: [MESA_GL] });
