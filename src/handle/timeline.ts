// What both APIs need to know of a semaphore that has a value.

import { flag, integer } from "../base/arguments.ts";
import { HandleError, show } from "../base/errors.ts";
import { optionsOf } from "../base/fields.ts";
import { type Labelled, labelOf } from "../base/resource.ts";
import type { Source } from "./source.ts";

/** Which kind of semaphore to make or import. */
export interface SemaphoreKind extends Labelled {
  /** Whether it has a value that only rises. A handle does not tell, so an importer must be told. */
  readonly timeline?: boolean | undefined;
}

export function semaphoreKind(options: SemaphoreKind = {}): SemaphoreKind {
  const given = optionsOf(options, ["timeline", "label"]);
  return { label: labelOf(given), timeline: flag("timeline", given.timeline) };
}

/** Whether `source` is a timeline semaphore, by what is `stated` and what is known. */
export function isTimeline(source: Source, stated: boolean | undefined): boolean {
  const known = source.origin?.use === "semaphore" ? source.origin.timeline : undefined;
  if (known === undefined) return stated ?? false;
  if (stated === undefined || stated === known) return known;
  throw new HandleError(
    `Cannot import ${source}: it is a ${known ? "timeline" : "binary"} semaphore`,
  );
}

/** The checked `value` of a wait or signal. */
export function semaphoreValue(
  value: unknown,
  valued: boolean,
  subject: object,
): bigint | undefined {
  if (!valued) {
    if (value === undefined) return undefined;
    throw new TypeError(
      `${subject} takes no value: only a D3D12 fence or a timeline semaphore does`,
    );
  }
  if (typeof value === "number") return BigInt(integer("value", value, 0));
  if (typeof value !== "bigint") {
    throw new TypeError(`${subject} has a value, so value must be a bigint, not ${show(value)}`);
  }
  if (value === BigInt.asUintN(64, value)) return value;
  throw new RangeError(`value must be from 0 to 2^64 - 1, not ${value}`);
}
