import { takeOver } from "../../base/resource.ts";
import { planeShapes, type Raster } from "../../image/fourcc.ts";

import type { SessionOwner } from "../context/objects.ts";
import { drawAsRgb } from "../shader/conversion.ts";
import { ownTexture } from "./own_texture.ts";
import type { Texture } from "./texture.ts";

/** The planes of a picture in GL's own memory, for samples that have to be copied in or out. */
export class PlaneTextures {
  readonly textures: readonly Texture[];
  readonly #gl: SessionOwner;
  readonly #raster: Raster;
  readonly #free: () => void;

  constructor(gl: SessionOwner, raster: Raster) {
    using stack = new DisposableStack();

    this.textures = planeShapes(raster).map((shape) => stack.use(ownTexture(gl, shape)));
    this.#gl = gl;
    this.#raster = raster;
    this.#free = takeOver(stack);
  }

  drawTo(target: Texture): void {
    drawAsRgb(this.#gl, this.#raster, this.textures, target);
  }

  [Symbol.dispose](): void {
    this.#free();
  }
}
