import { Texture } from "../gl/memory/texture.ts";
import type { TextureObject } from "../gl/memory/texture_support.ts";
import { ImageResource } from "../image/image_resource.ts";
import type { ImageReadOptions } from "../image/regions.ts";
import { alive, type Resource } from "../base/resource.ts";
import type { MessageOf } from "./wire.ts";

/** One received image, in the sender's own memory. It stays as it is until it is disposed. */
export class Frame extends ImageResource {
  /** Its place in the stream, from 0. A gap means that frames were skipped. */
  readonly index: number;
  /** When the sender began to draw it, in milliseconds as `Date.now()` counts them. */
  readonly timestamp: number;
  readonly #texture: Texture;

  /** @ignore */
  constructor(
    receiver: Resource,
    object: TextureObject,
    message: MessageOf<"frame">,
    release: () => void,
  ) {
    super("Frame", receiver.label, object.shape, release, receiver);
    this.index = message.index;
    this.timestamp = message.microseconds / 1000;
    object.retain();
    this.#texture = new Texture(this, object, object.shape, receiver.label);
  }

  /** The image for GL to read. It is disposed with the frame. */
  get texture(): Texture {
    return alive(this).#texture;
  }

  /** Reads texels, tightly packed. */
  read(options?: ImageReadOptions): Uint8Array<ArrayBuffer> {
    return this.texture.read(options);
  }

  /** @ignore */
  protected override details(): object {
    return { index: this.index, ...super.details() };
  }
}
