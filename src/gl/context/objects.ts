// What the library knows about a texture or buffer, and who may use it now.
import { instance } from "../../base/arguments.ts";
import { InteropError, show } from "../../base/errors.ts";
import { alive, internal, RefCount, type Resource } from "../../base/resource.ts";
import type { Session } from "./session.ts";

/** A `GLContext`, as what is made from it sees it. */
export type SessionOwner = Resource & { readonly [internal]: Session };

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

/** {@link instance}, with a word for those who pass a shared resource in place of its GL half. */
export function glInstance<T>(
  name: string,
  value: unknown,
  kind: { name: string; prototype: T },
): T {
  if (typeof value !== "object" || value === null || !("withGL" in value)) {
    return instance(name, value, kind);
  }
  throw new TypeError(
    `${name} must be a ${kind.name}, not ${show(value)}. Pass what withGL() gives its callback`,
  );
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
