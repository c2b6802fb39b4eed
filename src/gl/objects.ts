// What the library knows about a texture or buffer, and who may use it now.
import { InteropError } from "../errors.ts";
import { alive, internal, RefCount, type Resource } from "../resource.ts";
import type { Session } from "./session.ts";

/** A GL name that lives until its last user lets go. */
export class GLObject extends RefCount {
  readonly session: Session;
  readonly id: number;
  /** Why the safe API must not use it now, if it must not. */
  barred: string | undefined;

  /** `remove` deletes the name, with the context current. */
  constructor(session: Session, id: number, remove: () => void) {
    super(() => session.free(remove));
    this.session = session;
    this.id = id;
  }
}

/** The object behind `resource`, if `session` may use it now. */
export function usable<T extends GLObject>(
  resource: Resource & { readonly [internal]: T },
  session: Session = resource[internal].session,
): T {
  const object = alive(resource)[internal];
  if (object.session !== session) {
    throw new TypeError(
      `Cannot use ${resource}: it belongs to another context than ${session.title}`,
    );
  }
  if (object.barred) throw new InteropError(`Cannot use ${resource}: ${object.barred}`);
  return object;
}
