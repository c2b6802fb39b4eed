/** One slice of a texture on the session's framebuffer. */
export interface Attachment {
  readonly texture: object;
  readonly level: number;
  readonly z: number;
  readonly complete: boolean;
  detach(): void;
}

/**
 * What the safe API has left set on a context that nothing else has used. It is put back only when
 * other code gets the context, which saves most of the cost of a small draw.
 */
export class Leftovers {
  /** The active texture unit. */
  unit: number = 0;
  attachment: Attachment | undefined;
  readonly undo: Map<number | string, () => void> = new Map();

  /** An attachment would keep its texture alive after its memory has gone. */
  detach(): void {
    this.attachment?.detach();
    this.attachment = undefined;
  }

  putBack(): void {
    this.detach();
    for (const undo of this.undo.values()) undo();
  }
}
