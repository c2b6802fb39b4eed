// The GLSL types that can be given a value by name.
import { GL } from "../../../ffi/generated/gl_constants.ts";

export type Scalar = "float" | "sint" | "uint" | "bool";

/** A scalar, vector or matrix. */
export interface NumericType {
  readonly class: "numeric";
  readonly scalar: Scalar;
  readonly components: number;
  /** The command that sets it. */
  readonly setter: string;
}

/** A sampler or image. */
export interface OpaqueType {
  readonly class: "sampler" | "image";
  readonly scalar: Scalar;
  readonly target: number;
}

const TARGETS: Readonly<Record<string, number>> = {
  "1D": GL.TEXTURE_1D,
  "1D_ARRAY": GL.TEXTURE_1D_ARRAY,
  "2D": GL.TEXTURE_2D,
  "2D_ARRAY": GL.TEXTURE_2D_ARRAY,
  "2D_MULTISAMPLE": GL.TEXTURE_2D_MULTISAMPLE,
  "2D_MULTISAMPLE_ARRAY": GL.TEXTURE_2D_MULTISAMPLE_ARRAY,
  "3D": GL.TEXTURE_3D,
  "CUBE": GL.TEXTURE_CUBE_MAP,
  "CUBE_MAP_ARRAY": GL.TEXTURE_CUBE_MAP_ARRAY,
};

/** Each scalar's token, the prefix of its samplers' tokens, and its letters in `glUniform`. */
const SCALARS: readonly (readonly [Scalar, string, string | undefined, string])[] = [
  ["float", "FLOAT", "", "f"],
  ["sint", "INT", "INT_", "i"],
  ["uint", "UNSIGNED_INT", "UNSIGNED_INT_", "ui"],
  ["bool", "BOOL", undefined, "i"],
];

function build(): Map<number, NumericType | OpaqueType> {
  const types = new Map<number, NumericType | OpaqueType>();
  const add = (token: string, type: NumericType | OpaqueType): unknown =>
    types.set(GL[token as "FLOAT"], type);
  for (const [scalar, token, prefix, letters] of SCALARS) {
    for (const components of [1, 2, 3, 4]) {
      const setter = `glUniform${components}${letters}v`;
      add(components > 1 ? `${token}_VEC${components}` : token, {
        class: "numeric",
        scalar,
        components,
        setter,
      });
    }
    for (const [form, target] of prefix === undefined ? [] : Object.entries(TARGETS)) {
      add(`${prefix}SAMPLER_${form}`, { class: "sampler", scalar, target });
      add(`${prefix}IMAGE_${form}`, { class: "image", scalar, target });
    }
  }
  for (const columns of [2, 3, 4]) {
    for (const rows of [2, 3, 4]) {
      const size = columns === rows ? columns : `${columns}x${rows}`;
      const setter = `glUniformMatrix${size}fv`;
      add(`FLOAT_MAT${size}`, {
        class: "numeric",
        scalar: "float",
        components: columns * rows,
        setter,
      });
    }
  }
  return types;
}

/** How GLSL spells `type`, such as `usampler2DArray`. */
export function glslName({ class: kind, scalar, target }: OpaqueType): string {
  const form = Object.keys(TARGETS).find((each) => TARGETS[each] === target)!
    .replace("_MULTISAMPLE", "MS").replace("_ARRAY", "Array").replace(/CUBE(_MAP)?/, "Cube");
  return (scalar === "uint" ? "u" : scalar === "sint" ? "i" : "") + kind + form;
}

let types: Map<number, NumericType | OpaqueType> | undefined;

/** The type with the token `token`, unless it is one that cannot be set by name. */
export function glslType(token: number): NumericType | OpaqueType | undefined {
  return (types ??= build()).get(token);
}
