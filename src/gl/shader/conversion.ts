// Between planes of samples and RGB, on the GPU. Dma-bufs and uploaded frames share it.

import { COLOR_SPACES, FOURCCS, type Raster } from "../../image/fourcc.ts";
import { glInstance, type SessionOwner } from "../context/objects.ts";
import { Texture } from "../memory/texture.ts";
import { type DrawOptions, Shader } from "./shader.ts";

const compiled: WeakMap<SessionOwner, Map<string, Shader>> = new WeakMap();

/** A shader that goes with `gl`. There are only a few different ones. */
export function builtIn(gl: SessionOwner, source: string): Shader {
  const shaders = compiled.get(gl) ?? new Map<string, Shader>();
  if (!shaders.has(source)) {
    compiled.set(gl, shaders.set(source, new Shader(gl, source, "conversion")));
  }
  return shaders.get(source)!;
}

/** A sample from 0 to 1 is `zero + span * value`, for luma from 0 to 1 and chroma from -1/2 to 1/2. */
function levelsOf(
  { fourcc, range }: Raster,
): Record<"luma" | "chroma", [zero: number, span: number]> {
  const { planes: [first], bits } = FOURCCS[fourcc]!;
  const stored = first!.format.includes("16") ? 16 : 8;
  const most = 2 ** stored - 1;
  const step = 2 ** (stored - 8) / most;
  const all = (2 ** stored - 2 ** (stored - (bits ?? stored))) / most;
  return range === "full"
    ? { luma: [0, all], chroma: [128 * step, all] }
    : { luma: [16 * step, 219 * step], chroma: [128 * step, 224 * step] };
}

/** The column-major matrix from `(Y, U, V, 1)` to RGB. */
function toRgb(raster: Raster): number[] {
  const [kr, kb] = COLOR_SPACES[raster.colorSpace];
  const { luma: [black, white], chroma: [zero, span] } = levelsOf(raster);
  const [red, blue] = [2 * (1 - kr) / span, 2 * (1 - kb) / span];
  const chroma = FOURCCS[raster.fourcc]!.model === "yuv" ? 1 : 0;
  const u = [0, -blue * kb / (1 - kr - kb), blue].map((each) => each * chroma);
  const v = [red, -red * kr / (1 - kr - kb), 0].map((each) => each * chroma);
  const constant = u.map((each, at) => -black / white - zero * (each + v[at]!));
  return [1 / white, 1 / white, 1 / white, ...u, ...v, ...constant];
}

/** The weights of `(R, G, B, 1)` in the samples of plane `at`. */
function fromRgb(raster: Raster, at: number): number[] {
  const [kr, kb] = COLOR_SPACES[raster.colorSpace];
  const [zero, span] = levelsOf(raster)[at ? "chroma" : "luma"];
  const luma = [kr, 1 - kr - kb, kb];
  const own = at === 1 ? 2 : 0;
  const weights = at
    ? luma.map((each, channel) => (Number(channel === own) - each) / (2 - 2 * luma[own]!))
    : luma;
  return [...weights.map((each) => each * span), zero];
}

/** The GLSL for the samples at the pixel `at`. Chroma is not interpolated. */
function samplesOf(fourcc: string): string {
  const { model, planes, packed } = FOURCCS[fourcc]!;
  const fetch = (plane: number, where: string = "at"): string =>
    `texelFetch(planes[${plane}], ${where}, 0)`;
  if (model === "grey") return `${fetch(0)}.rrr`;
  if (packed) {
    const chroma = ["& -2", "| 1"].map((bit) =>
      `${fetch(0, `ivec2(at.x ${bit}, at.y)`)}.${packed[1]}`
    );
    return `${fetch(0)}.${packed[0]}, ${chroma}`;
  }
  return planes.map(({ format, step }, at) =>
    `${fetch(at, `at >> ivec2(${step.map(Math.log2)})`)}.${format.startsWith("rg") ? "rg" : "r"}`
  ).join();
}

/** An sRGB target encodes what it is given, so the values are decoded first, to be stored as they are. */
const DECODE_SRGB: string = `color.rgb = mix(
  color.rgb / 12.92, pow((color.rgb + 0.055) / 1.055, vec3(2.4)), step(0.04045, color.rgb));`;

export function drawAsRgb(
  gl: SessionOwner,
  raster: Raster,
  planes: readonly Texture[],
  target: Texture,
  options?: DrawOptions,
): void {
  const srgb = glInstance("The target", target, Texture).format.endsWith("-srgb");
  const { model, opaque } = FOURCCS[raster.fourcc]!;
  const color = model === "rgb"
    ? `vec4(texelFetch(planes[0], at, 0)${opaque ? ".rgb, 1" : ""})`
    : `vec4(clamp(matrix * vec4(${samplesOf(raster.fourcc)}, 1), 0.0, 1.0), 1)`;
  builtIn(
    gl,
    `in vec2 uv;
    uniform sampler2D planes[${planes.length}];
    uniform vec2 size;
    uniform mat4x3 matrix;
    out vec4 color;
    void main() {
      ivec2 at = ivec2(uv * size);
      color = ${color};
      ${srgb ? DECODE_SRGB : ""}
    }`,
  ).draw(target, { planes, size: [raster.width, raster.height], matrix: toRgb(raster) }, options);
}

/** Fills the planes of grey or planar YUV from `source`. Chroma is the mean of the pixels that it covers. */
export function drawAsPlanes(
  gl: SessionOwner,
  raster: Raster,
  source: Texture,
  planes: readonly Texture[],
): void {
  FOURCCS[raster.fourcc]!.planes.forEach(({ step: [across, down] }, at) => {
    const pixels = Array.from(
      { length: across * down },
      (_, each) =>
        `texelFetch(source, min(at + ivec2(${each % across}, ${each >> 1}), last), 0).rgb`,
    );
    builtIn(
      gl,
      `uniform sampler2D source;
      uniform ivec2 last;
      uniform vec4 weights;
      out vec4 color;
      void main() {
        ivec2 at = ivec2(gl_FragCoord.xy) * ivec2(${across}, ${down});
        color = vec4(dot(weights, vec4((${pixels.join(" + ")}) / ${pixels.length}.0, 1)));
      }`,
    ).draw(planes[at]!, {
      source,
      last: [raster.width - 1, raster.height - 1],
      weights: fromRgb(raster, at),
    });
  });
}
