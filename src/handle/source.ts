// The seam between handles and importers, and the checks that every import makes.
import {
  type Allocation,
  describeShape,
  type ImageShape,
  liesAlike,
} from "../image/descriptors.ts";
import { type DeviceInfo, foreignReason } from "../device/devices.ts";
import { integer } from "../base/arguments.ts";
import { HandleError, show } from "../base/errors.ts";
import { internal } from "../base/resource.ts";
import { type Form, HANDLE_KINDS, type HandleType, type Use } from "./kinds.ts";
import { type MemoryOrigin, type Origin, SignalLedger } from "./origin.ts";

/** A handle as a driver takes it: a number, a Win32 `HANDLE` or a name. */
export type RawHandle = number | bigint | Uint16Array;

export interface ImportRequest {
  readonly use: Use;
  readonly importer: DeviceInfo;
  /** The bytes that the driver will take the handle to have. */
  readonly size: number;
}

/** A handle or name, as importers see it. */
export interface Source {
  readonly type: HandleType;
  readonly form: Form;
  readonly origin?: Origin | undefined;
  assertOwned(): void;
  /** Checks the handle, calls `consume` with it, and settles who owns it. */
  lend(request: ImportRequest, consume: (raw: RawHandle) => void): void;
}

/** The source behind the user's `handle`, which must be one that can be imported as `use`. */
export function sourceOf(handle: unknown, use: Use): Source {
  const source = (handle as { [internal]?: Source } | undefined)?.[internal];
  if (!source?.lend) {
    const hint = typeof handle === "number" ? ". FdHandle.adopt(fd) makes one" : "";
    throw new TypeError(`Cannot import ${show(handle)}: it is not a handle${hint}`);
  }
  source.assertOwned();
  const what = use === "memory" ? "memory" : "a semaphore";
  if (!HANDLE_KINDS[source.type].uses.includes(use)) {
    throw new TypeError(`Cannot import ${source} as ${what}: its type is ${show(source.type)}`);
  }
  if (source.origin && source.origin.use !== use) {
    const actual = use === "memory" ? "a semaphore" : "memory";
    throw new HandleError(`Cannot import ${source} as ${what}: it was exported from ${actual}`);
  }
  return source;
}

export function memoryOrigin(source: Source): MemoryOrigin | undefined {
  return source.origin?.use === "memory" ? source.origin : undefined;
}

/** What to tell the driver about `source`: what the user stated, checked and completed. */
export function allocationFor(source: Source, given: Allocation, importer: DeviceInfo): Allocation {
  const { resource } = HANDLE_KINDS[source.type];
  integer("size", given.size, resource ? 0 : 1);
  const known = memoryOrigin(source)?.allocation;
  let reason = foreignReason(given, importer) ?? (known && foreignReason(known, importer));
  if (known && given.size > known.size) {
    reason = `its allocation has ${known.size} bytes, fewer than the ${given.size} stated`;
  } else if (known && (given.dedicated ?? known.dedicated) !== known.dedicated) {
    reason = `it is ${known.dedicated ? "a" : "not a"} dedicated allocation`;
  }
  if (reason) throw new HandleError(`Cannot import ${source}: ${reason}`);
  if (known) return given.protected ? { ...known, protected: true } : known;
  return { ...given, dedicated: given.dedicated ?? resource ?? false };
}

/** A descriptor may say `dedicated`, as the exporter's did. But it is the import that needs it. */
export function checkDedicated(
  stated: boolean | undefined,
  { dedicated = false }: Allocation,
): void {
  if (stated === undefined || stated === dedicated) return;
  throw new TypeError(
    `dedicated is ${stated} here, but ${dedicated} in the allocation. State it there, in the import`,
  );
}

/** The ledger for a semaphore from `source`, which must suit `importer`. */
export function ledgerFor(source: Source, importer: DeviceInfo): SignalLedger {
  if (source.origin?.use !== "semaphore") return new SignalLedger(false);
  const reason = foreignReason(source.origin, importer);
  if (reason) throw new HandleError(`Cannot import ${source}: ${reason}`);
  return source.origin.ledger;
}

/** Refuses to see the memory of one image as a different image, or a dedicated one as a buffer. */
export function checkAlias(origin: MemoryOrigin | undefined, image: ImageShape | undefined): void {
  if (!origin) return;
  const made = origin.image;
  if (made && image ? liesAlike(made, image) : !made === !image || !origin.allocation.dedicated) {
    return;
  }
  const describe = (shape?: ImageShape): string => shape ? describeShape(shape) : "a buffer";
  throw new RangeError(
    `Cannot use this memory for ${describe(image)}: it was allocated for ${describe(made)}`,
  );
}
