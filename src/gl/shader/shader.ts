import { GL } from "../../../ffi/generated/gl_constants.ts";
import { integer } from "../../base/arguments.ts";
import { DriverError, UnsupportedError } from "../../base/errors.ts";
import { optionsOf } from "../../base/fields.ts";
import { FORMATS, isColor } from "../../image/formats.ts";
import {
  alive,
  internal,
  type Labelled,
  Resource,
  soleLabel,
  titleOf,
} from "../../base/resource.ts";
import { plainDrawState } from "./draw_state.ts";
import { prepareSource } from "./glsl_source.ts";
import { glslType, type Scalar } from "./glsl_types.ts";
import { glInstance, type SessionOwner, usable } from "../context/objects.ts";
import { Program } from "./program.ts";
import { bindProgram, READ_AS, type ShaderInputs } from "./program_binding.ts";
import { resourceCount, resourceProperty } from "./program_inputs.ts";
import type { Session } from "../context/session.ts";
import { Texture } from "../memory/texture.ts";
import { assertWritable, attach } from "../memory/texture_support.ts";

/** Which part of a texture to draw over. */
export interface DrawOptions {
  /** The mip level. 0 by default. */
  readonly level?: number;
  /** The slice, layer or cube face. Required if the texture has more than one. */
  readonly layer?: number;
}

/** One triangle that covers the viewport. */
const VERTEX_SOURCE: string = `
out vec2 uv;
void main() {
  uv = vec2((gl_VertexID << 1) & 2, gl_VertexID & 2);
  gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0);
}`;

function linkFragment(session: Session, source: string, title: string): Program {
  const { version, code, full } = prepareSource(source, session.caps);
  try {
    return Program.link(
      session,
      [[GL.FRAGMENT_SHADER, full], [GL.VERTEX_SHADER, version + VERTEX_SOURCE]],
      code,
      title,
    );
  } catch (error) {
    const otherInput = /\bin\s+(?!vec2\s+uv\b)\w+\s+\w+\s*;/.test(code);
    if (!(otherInput && error instanceof DriverError && error.call === "glLinkProgram")) {
      throw error;
    }
    throw new DriverError(
      `${error.message}\nA Shader's only "in" variable is: in vec2 uv`,
      error.call,
      error.code,
    );
  }
}

/** The scalar type of the output at location 0, where the context can tell. */
function outputOf({ session, id }: Program): Scalar | undefined {
  for (let index = resourceCount(session, id, GL.PROGRAM_OUTPUT) - 1; index >= 0; index--) {
    const property = (name: number): number =>
      resourceProperty(session, id, GL.PROGRAM_OUTPUT, index, name);
    if (property(GL.LOCATION) === 0) return glslType(property(GL.TYPE))?.scalar;
  }
}

/**
 * A fragment shader that draws over a whole texture. It may declare `in vec2 uv`, which runs from
 * (0, 0) at the first texel's corner to (1, 1). Without `#version` it gets the context's.
 *
 * ```ts
 * import { Gpu } from "../../../mod.ts";
 *
 * using gpu = Gpu.open();
 * using image = gpu.createImage({ width: 64, height: 64, format: "rgba8unorm" });
 * using ramp = gpu.gl.createShader(`
 *   in vec2 uv;
 *   uniform float blue;
 *   out vec4 color;
 *   void main() { color = vec4(uv, blue, 1); }`);
 * image.withGL((texture) => ramp.draw(texture, { blue: 0.5 }));
 * ```
 */
export class Shader extends Resource {
  readonly #program: Program;
  readonly #output: Scalar | undefined;

  /** @ignore */
  constructor(gl: SessionOwner, source: string, options: Labelled | undefined) {
    const label = soleLabel(options);
    const program = linkFragment(gl[internal], source, titleOf("Shader", label));
    super("Shader", label, () => program.release(), [gl]);
    this.#program = program;
    this.#output = outputOf(program);
  }

  /** The GL name of its program. */
  get id(): number {
    return alive(this).#program.id;
  }

  /** Draws over `target`. Every input that the shader uses must be given. */
  draw(target: Texture, inputs: ShaderInputs = {}, options: DrawOptions = {}): void {
    const { session, session: { gl } } = alive(this).#program;
    const object = usable(glInstance("The target", target, Texture), session);
    assertWritable(object, target);
    const { shape } = target;
    const format = FORMATS[shape.format];
    const level = integer(
      "level",
      optionsOf(options, ["level", "layer"]).level ?? 0,
      0,
      shape.mipLevels - 1,
    );
    const side = (full: number): number => Math.max(1, full >> level);
    const slices = side(shape.depth) * shape.layers;
    const layer = integer("layer", options.layer ?? (slices > 1 ? undefined : 0), 0, slices - 1);
    if (!isColor(format) || (this.#output ?? READ_AS[format.kind]) !== READ_AS[format.kind]) {
      throw new TypeError(
        `${this} has a ${this.#output ?? "colour"} output, ` +
          `so it cannot draw on ${target} (${shape.format})`,
      );
    }
    session.run((state) => {
      if (
        bindProgram(this.#program, state, inputs, this).some((each) => each[internal] === object)
      ) {
        throw new TypeError(
          `${this} cannot read ${target} while it draws on it. Draw on a second texture`,
        );
      }
      if (!attach(state, GL.DRAW_FRAMEBUFFER, object, level, layer)) {
        session.takeError();
        throw new UnsupportedError(
          `Cannot draw on ${target}: ${session.caps} cannot render to ${shape.format}`,
        );
      }
      plainDrawState(session, state, side(shape.width), side(shape.height));
      state.set(GL.VERTEX_ARRAY_BINDING, session.vertexArray, gl.glBindVertexArray);
      session.check("glEnable", this);
      gl.glDrawArrays(GL.TRIANGLES, 0, 3);
      session.check("glDrawArrays", this);
      const stores = [...this.#program.inputs.values()].some((each) =>
        each.class === "image" || each.class === "block"
      );
      if (stores && session.caps.offers("glMemoryBarrier")) gl.glMemoryBarrier(GL.ALL_BARRIER_BITS);
    });
  }

  /** @ignore */
  protected override details(): object {
    return { id: this.#program.id, inputs: [...this.#program.inputs.keys()] };
  }
}
