// Between planes of samples and RGB, on the GPU. Dma-bufs and uploaded frames share it.

import { COLOR_SPACES, FOURCCS, type Raster } from "../../image/fourcc.ts";
import { glInstance, type SessionOwner } from "../context/objects.ts";
import { Texture } from "../memory/texture.ts";
import type { SampledTexture } from "./program_binding.ts";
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

/**
 * The GLSL for the texel under the point `where` of a sampler that is given by {@link nearest}.
 * Software drivers do this faster than `texelFetch`. `unit` is the size of one texel.
 */
function texel(sampler: string, unit: string, where: string): string {
  return `textureLod(${sampler}, (${where}) * ${unit}, 0.0)`;
}

function nearest(texture: Texture): SampledTexture {
  return { texture, filter: "nearest" };
}

function unitOf({ width, height }: Texture): number[] {
  return [1 / width, 1 / height];
}

function fetch(plane: number, where: string = "at"): string {
  return texel(`planes[${plane}]`, `units[${plane}]`, where);
}

/** The GLSL for the samples at the pixel whose middle is `at`. Chroma is not interpolated. */
function samplesOf(fourcc: string): string {
  const { model, planes, packed } = FOURCCS[fourcc]!;

  if (model === "grey") return `${fetch(0)}.rrr`;
  if (packed) {
    const chroma = ["0.5", "1.5"].map((middle) =>
      `${fetch(0, `vec2(floor(at.x * 0.5) * 2.0 + ${middle}, at.y)`)}.${packed[1]}`
    );
    return `${fetch(0)}.${packed[0]}, ${chroma}`;
  }
  return planes.map(({ format, step }, at) =>
    `${fetch(at, `at / vec2(${step})`)}.${format.startsWith("rg") ? "rg" : "r"}`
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
    ? `vec4(${fetch(0)}${opaque ? ".rgb, 1" : ""})`
    : `vec4(clamp(matrix * vec4(${samplesOf(raster.fourcc)}, 1), 0.0, 1.0), 1)`;
  builtIn(
    gl,
    `in vec2 uv;
    uniform sampler2D planes[${planes.length}];
    uniform vec2 size, units[${planes.length}];
    uniform mat4x3 matrix;
    out vec4 color;
    void main() {
      vec2 at = floor(uv * size) + 0.5;
      color = ${color};
      ${srgb ? DECODE_SRGB : ""}
    }`,
  ).draw(target, {
    planes: planes.map(nearest),
    units: planes.flatMap(unitOf),
    size: [raster.width, raster.height],
    matrix: toRgb(raster),
  }, options);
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
      (_, each) => `${texel("source", "unit", `at + vec2(${each % across}, ${each >> 1})`)}.rgb`,
    );
    builtIn(
      gl,
      `uniform sampler2D source;
      uniform vec2 unit;
      uniform vec4 weights;
      out vec4 color;
      void main() {
        vec2 at = floor(gl_FragCoord.xy) * vec2(${across}, ${down}) + 0.5;
        color = vec4(dot(weights, vec4((${pixels.join(" + ")}) / ${pixels.length}.0, 1)));
      }`,
    ).draw(planes[at]!, {
      source: nearest(source),
      unit: unitOf(source),
      weights: fromRgb(raster, at),
    });
  });
}
