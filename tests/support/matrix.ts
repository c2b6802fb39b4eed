// Every format in every shape, through both APIs in both directions.
import { UnsupportedError } from "../../mod.ts";
import { FORMATS } from "../../src/image/formats.ts";
import { imageTrip } from "../../cli/matrix.ts";
import { assertBytes } from "./data.ts";
import { DESTINATION, rawVulkan, SOURCE, submitIn } from "./raw_vulkan.ts";

const shaders = new WeakMap();

function shader(gl, source) {
  if (!shaders.has(gl)) shaders.set(gl, {});
  return shaders.get(gl)[source] ??= gl.createShader(source);
}

/**
 * Bytes cannot be copied to or from samples. So GL draws 0 and 1 in a pattern and Vulkan resolves
 * that; then Vulkan copies the samples to a second image, and GL fetches them from there.
 */
function samples(gpu, image, seed) {
  const { width, height, layers, format } = image.shape;
  const { kind } = FORMATS[format];
  const prefix = { float: "", sint: "i", uint: "u" }[kind];
  if (prefix === undefined) return depthSamples(gpu, image);
  const pattern = shader(
    gpu.gl,
    `uniform int seed; out ${prefix}vec4 color;
    void main() { ivec2 p = ivec2(gl_FragCoord.xy); color = ${prefix}vec4((ivec4(p.x * 7 + p.y * p.y * 3 + seed) >> ivec4(0, 1, 2, 3)) & 1); }`,
  );
  const form = layers > 1 ? "2DMSArray" : "2DMS";
  const fetch = shader(
    gpu.gl,
    `uniform ${prefix}sampler${form} source; uniform int layer; out ${prefix}vec4 color;
    void main() { color = texelFetch(source, ${
      layers > 1 ? "ivec3(gl_FragCoord.xy, layer)" : "ivec2(gl_FragCoord.xy)"
    }, 3); }`,
  );
  using wanted = gpu.createImage({ width, height, format });
  using found = gpu.createImage({ width, height, format });
  using twin = gpu.createImage(image.shape);
  const region = (from, to, count) =>
    Uint32Array.of(1, 0, from, count, 0, 0, 0, 1, 0, to, count, 0, 0, 0, width, height, 1);
  const command = (name, from, to, part) =>
    submitIn(
      gpu.vulkan,
      [[from.vulkan, SOURCE], [to.vulkan, DESTINATION]],
      (commands) =>
        rawVulkan(gpu.vulkan, name)(
          commands,
          from.vulkan.handle,
          SOURCE,
          to.vulkan.handle,
          DESTINATION,
          1,
          part,
        ),
    );
  image.withGL((texture) => {
    for (let layer = 0; layer < layers; layer++) {
      pattern.draw(texture, { seed: seed + layer }, { layer });
    }
  });
  command("vkCmdCopyImage", image, twin, region(0, 0, layers));
  for (let layer = 0; layer < layers; layer++) {
    wanted.withGL((texture) => pattern.draw(texture, { seed: seed + layer }));
    command("vkCmdResolveImage", image, found, region(layer, 0, 1));
    assertBytes(found.read(), wanted.read(), `Layer ${layer} in Vulkan`);
    found.write(new Uint8Array(width * height * FORMATS[format].bytes).fill(3));
    gpu.withGL([twin, found], ([source, target]) => fetch.draw(target, { source, layer }));
    assertBytes(found.read(), wanted.read(), `Layer ${layer} in GL`);
  }
}

/** Depth and stencil cannot be resolved or drawn by a Shader: Vulkan clears each layer, GL fetches. */
function depthSamples(gpu, image) {
  const { width, height, layers, format } = image.shape;
  const aspects = { depth: 2, stencil: 4, "depth-stencil": 6 }[FORMATS[format].kind];
  const [prefix, scale] = aspects === 4 ? ["u", "1.0"] : ["", "255.0"];
  const fetch = shader(
    gpu.gl,
    `uniform ${prefix}sampler2DMS${
      layers > 1 ? "Array" : ""
    } source; uniform int layer; out uvec4 color;
    void main() { color = uvec4(round(float(texelFetch(source, ${
      layers > 1 ? "ivec3(gl_FragCoord.xy, layer)" : "ivec2(gl_FragCoord.xy)"
    }, 3).r) * ${scale})); }`,
  );
  using found = gpu.createImage({ width, height, format: "r8uint" });
  const clear = rawVulkan(gpu.vulkan, "vkCmdClearDepthStencilImage");
  for (let layer = 0; layer < layers; layer++) {
    const value = Uint32Array.of(0, 51 * (layer + 1));
    new Float32Array(value.buffer)[0] = (layer + 1) / 5;
    const range = Uint32Array.of(aspects, 0, 1, layer, 1);
    submitIn(
      gpu.vulkan,
      [[image.vulkan, DESTINATION]],
      (commands) => clear(commands, image.vulkan.handle, DESTINATION, value, 1, range),
      aspects,
    );
  }
  for (let layer = 0; layer < layers; layer++) {
    gpu.withGL([image, found], ([source, target]) => fetch.draw(target, { source, layer }));
    assertBytes(
      found.read(),
      new Uint8Array(width * height).fill(51 * (layer + 1)),
      `Layer ${layer} in GL`,
    );
  }
}

/** `"exact"`, `"unsupported"`, or what went wrong. */
export function tryCell(gpu, cell, seed) {
  try {
    using image = gpu.createImage(cell);
    if (cell.samples) samples(gpu, image, seed);
    else imageTrip(image, seed);
    return "exact";
  } catch (error) {
    return error instanceof UnsupportedError && !/test pattern/.test(error.message)
      ? "unsupported"
      : `${JSON.stringify(cell)}: ${error.message}`;
  }
}
