import { GL } from "../../../ffi/generated/gl_constants.ts";
import { requireUsage } from "../../image/vulkan_words.ts";
import { flag, integer } from "../../base/arguments.ts";
import { UnsupportedError } from "../../base/errors.ts";
import { optionsOf } from "../../base/fields.ts";
import { FORMATS, isColor } from "../../image/formats.ts";
import { alive, internal, Resource, titleOf } from "../../base/resource.ts";
import { plainDrawState } from "./draw_state.ts";
import { linkFragment, ROWS, type Variable, type Variant } from "./fragment_program.ts";
import { glInstance, type SessionOwner, usable } from "../context/objects.ts";
import type { Program } from "./program.ts";
import { bindProgram, inputValues, READ_AS, type ShaderInputs } from "./program_binding.ts";
import { Texture } from "../memory/texture.ts";
import { attach, requireDrawable } from "../memory/texture_support.ts";

/** Which part of a texture to draw over. */
export interface DrawOptions {
  /** The mip level. 0 by default. */
  readonly level?: number | undefined;
  /** The slice, layer or cube face. Required if the texture has more than one. */
  readonly layer?: number | undefined;
  /** Whether to draw it upside down, as for a frame that comes with its bottom row first. */
  readonly flipY?: boolean | undefined;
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
  /** The programs for other draws than the plain one, each linked when it is first needed. */
  readonly #variants: Map<string, Program>;
  readonly #source: string;
  readonly #outputs: readonly Variable[] | undefined;

  /** @ignore */
  constructor(gl: SessionOwner, source: string, label: string | undefined) {
    const { program, outputs } = linkFragment(gl[internal], source, titleOf("Shader", label), {
      flipY: false,
      reorder: "",
    });
    const variants = new Map([["false ", program]]);
    super("Shader", label, () => variants.forEach((each) => each.release()), [gl]);
    this.#variants = variants;
    this.#source = source;
    this.#program = program;
    this.#outputs = outputs;
  }

  /** The GL name of its program. */
  get id(): number {
    return alive(this).#program.reveal();
  }

  /** Draws over `target`. Every input that the shader uses must be given. */
  draw(target: Texture, inputs: ShaderInputs = {}, options: DrawOptions = {}): void {
    const values = inputValues(inputs);
    const given = optionsOf(options, ["level", "layer", "flipY"]);
    const { session, session: { gl } } = alive(this).#program;
    const object = usable(glInstance("The target", target, Texture), "change", session);
    const { shape } = object;
    const level = integer("level", given.level ?? 0, 0, shape.mipLevels - 1);
    const side = (full: number): number => Math.max(1, full >> level);
    const slices = side(shape.depth) * shape.layers;
    const layer = integer("layer", given.layer ?? (slices > 1 ? undefined : 0), 0, slices - 1);
    requireUsage(shape, "COLOR_ATTACHMENT", target);
    requireDrawable(object, target);
    const program = this.#variant({
      flipY: flag("flipY", given.flipY) ?? false,
      reorder: this.#reorderFor(target),
    });
    if (program.inputs.has(ROWS)) values.set(ROWS, side(shape.height));
    session.run((state) => {
      if (
        bindProgram(program, state, values, this).some((each) => each[internal] === object)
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

  #variant(variant: Variant): Program {
    const key = `${variant.flipY} ${variant.reorder}`;
    if (!this.#variants.has(key)) {
      this.#variants.set(
        key,
        linkFragment(this.#program.session, this.#source, String(this), variant).program,
      );
    }
    return this.#variants.get(key)!;
  }

  /** Checks that the output suits `target`, and returns what puts its channels in the target's order. */
  #reorderFor(target: Texture): string {
    this.#requireOutput(target);
    const { swizzle } = target[internal].held;
    if (!swizzle) return "";
    const { name, components = 0 } = this.#outputs?.find((each) => each.location === 0) ?? {};
    const channels = swizzle.slice(0, components);
    if (components === 4 || channels === "bgr") return `${name}.${channels} = ${name};`;
    throw new UnsupportedError(
      `Cannot draw on ${target} (${target.format}) here unless the output is known to be a vec4`,
    );
  }

  #requireOutput(target: Texture): void {
    const format = FORMATS[target.format];
    const output = this.#outputs?.find((each) => each.location === 0);
    if (this.#outputs && !output) {
      const others = this.#outputs.map(({ name, location }) =>
        location < 0 ? name : `${name} at location ${location}`
      );
      throw new TypeError(
        `${this} writes no output at location 0, so it cannot draw on ${target}. It writes: ${
          others.join(", ") || "nothing"
        }`,
      );
    }
    if (isColor(format) && (output?.scalar ?? READ_AS[format.kind]) === READ_AS[format.kind]) {
      return;
    }
    throw new TypeError(
      `${this} has a ${
        output?.scalar ?? "colour"
      } output, so it cannot draw on ${target} (${target.format})`,
    );
  }

  /** @ignore */
  protected override details(): object {
    return { id: this.#program.name, inputs: [...this.#program.inputs.keys()] };
  }
}
