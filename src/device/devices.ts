// How devices are named, chosen and matched.
import { integer, text } from "../base/arguments.ts";
import { printable, show } from "../base/errors.ts";
import { optionsOf } from "../base/fields.ts";
import { type Labelled, labelOf } from "../base/resource.ts";

/** Identifies a device and its driver, as GL or Vulkan reports them. */
export interface DeviceInfo {
  /** GL's renderer string, or Vulkan's device name. */
  readonly name: string;
  /** The version of the API, as text. */
  readonly version: string;
  /** The driver, such as `"radeonsi"`, `"RADV"` or `"zink"`, if the library knows it. */
  readonly driver?: string | undefined;
  /** The driver's version, such as `"25.0.7"`, if it reports one. */
  readonly driverVersion?: string | undefined;
  /** Whether the CPU does the work. */
  readonly software: boolean;
  /** One UUID for each GPU that is in use. Empty if the driver reports none. */
  readonly deviceUUIDs: readonly string[];
  /** The driver's UUID, if it reports one. */
  readonly driverUUID?: string | undefined;
  /** The adapter's LUID on Windows, as 16 hexadecimal digits in the order of its bytes. */
  readonly luid?: string | undefined;
  /** The adapter's nodes that are in use on Windows, one bit each. */
  readonly nodeMask?: number | undefined;
}

/** Which driver and device to open. */
export interface DeviceOptions extends Labelled {
  /** A directory with the driver's libraries, in place of the system's. */
  readonly driverDir?: string | undefined;
  /** An index into the class's `list()`, a UUID, or part of a name. By default the best. */
  readonly device?: number | string | undefined;
  /** The longest wait for the GPU in milliseconds, up to a day. 10,000 by default. */
  readonly timeout?: number | undefined;
}

/** Those of `GLContext`, `VulkanDevice` and `Gpu` together, so that one object serves all three. */
const OPEN_KEYS: readonly string[] =
  "driverDir device api sync verify gl matching validation extensions features timeout label".split(
    " ",
  );

/** Options that have been read and checked. */
export type Checked<T extends DeviceOptions> = T & { readonly timeout: number };

/** A plain copy of `options`, in which those of {@link DeviceOptions} are checked. */
export function deviceOptionsOf<T extends DeviceOptions>(
  options: T,
  keys: readonly string[] = OPEN_KEYS,
): Checked<T> {
  const given = optionsOf(options, keys);
  const { driverDir, device, timeout = 10_000 } = given;
  labelOf(given);
  if (driverDir !== undefined && text("driverDir", driverDir) === "") {
    throw new TypeError("driverDir must not be empty");
  }
  if (typeof device === "number") integer("device", device, 0);
  else if (device !== undefined) text("device", device);
  return { ...given, timeout: integer("timeout", timeout, 1, 86_400_000) };
}

/** Whether `device`, as the user gave it, picks the entry `index` of a list. */
export function isChosen(
  device: DeviceOptions["device"],
  info: DeviceInfo,
  index: number,
): boolean {
  if (typeof device !== "string") return device === undefined || device === index;
  const wanted = device.toLowerCase();
  return info.name.toLowerCase().includes(wanted) ||
    info.deviceUUIDs.some((uuid) => sameUUID(uuid, wanted));
}

/** Bytes as hexadecimal digits, or `undefined` if all are zero. */
export function formatId(bytes: Uint8Array): string | undefined {
  if (bytes.every((byte) => byte === 0)) return undefined;
  return dashed(Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(""));
}

function dashed(id: string): string {
  return id.replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, "$1-$2-$3-$4-$5");
}

function sameUUID(a: string, b: string): boolean {
  return a === b || a.replaceAll("-", "").toLowerCase() === b.replaceAll("-", "").toLowerCase();
}

export function describeDevice(info: DeviceInfo): string {
  const ids = `device ${info.deviceUUIDs[0] ?? "unknown"}, driver ${info.driverUUID ?? "unknown"}`;
  const adapter = info.luid ? `, LUID ${info.luid}, node mask ${info.nodeMask}` : "";
  return `${show(info.name)} (${ids}${adapter})`;
}

/** Why something from the exporter with these ids cannot be used on `importer`, if it cannot. */
export function foreignReason(
  { deviceUUID, driverUUID }: {
    readonly deviceUUID?: string | undefined;
    readonly driverUUID?: string | undefined;
  },
  importer: DeviceInfo,
): string | undefined {
  const { deviceUUIDs: devices, driverUUID: driver } = importer;
  let other: string | undefined;
  if (deviceUUID && devices.length && !devices.some((uuid) => sameUUID(uuid, deviceUUID))) {
    other = `device (${printable(dashed(deviceUUID))})`;
  } else if (driverUUID && driver && !sameUUID(driver, driverUUID)) {
    other = `driver (${printable(dashed(driverUUID))})`;
  }
  return other && `it comes from another ${other} than ${describeDevice(importer)}`;
}

/** The Vulkan devices among `candidates` that are the device of the GL context `gl`. */
export function matchDevices<T extends { readonly info: DeviceInfo }>(
  gl: DeviceInfo,
  candidates: readonly T[],
): T[] {
  const sameDriver = candidates.filter(({ info }) =>
    !gl.driverUUID || gl.driverUUID === info.driverUUID
  );
  const sameAdapter = sameDriver.filter(({ info }) =>
    !gl.luid || !info.luid ||
    (gl.luid === info.luid && (!gl.nodeMask || (gl.nodeMask & (info.nodeMask ?? 0)) !== 0))
  );
  if (gl.deviceUUIDs.length) {
    return sameAdapter.filter(({ info }) => gl.deviceUUIDs.includes(info.deviceUUIDs[0]!));
  }
  // Without a UUID, only an identity that no second device shares will do.
  const alike = sameAdapter.filter(({ info }) =>
    gl.luid && info.luid ? true : gl.name.includes(info.name)
  );
  return alike.length === 1 ? alike : [];
}
