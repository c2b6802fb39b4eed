import { Texture } from "../gl/memory/texture.ts";
import type { TextureObject } from "../gl/memory/texture_support.ts";
import { ImageResource } from "../image/image_resource.ts";
import type { ImageReadOptions } from "../image/regions.ts";
import { DisposedError, InteropError } from "../base/errors.ts";
import { alive, type Resource } from "../base/resource.ts";
import { MAX_HELD } from "./wire.ts";

/** Throws if `receiver` may hold no more frames than those that it has `held`. */
export function requireRoom(receiver: Resource, held: number): void {
  if (held < MAX_HELD) return;
  throw new InteropError(
    `Cannot receive from ${receiver}: ${MAX_HELD} frames are held. Dispose each, as "using" does`,
  );
}

/** The frames of `receiver`, until its stream ends or it is disposed. */
export async function* framesOf<T>(
  receiver: Resource & { receive(): Promise<T | null> },
): AsyncIterator<T> {
  alive(receiver);
  while (true) {
    const frame = await receiver.receive().catch((error: unknown) => {
      if (!(receiver.disposed && error instanceof DisposedError)) throw error;
    });
    if (!frame) return;
    yield frame;
  }
}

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
    message: { readonly index: number; readonly microseconds: number },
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
