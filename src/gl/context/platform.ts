// Chooses how headless contexts are made on this system, and on which device.
import { type Checked, type DeviceOptions, isChosen } from "../../device/devices.ts";
import { DRIVER_FILES, findIn } from "../../device/driver_files.ts";
import { InteropError, show, UnsupportedError } from "../../base/errors.ts";
import { eglAdapters } from "./egl_context.ts";
import type { Adapter, GLApi, Platform } from "./native_context.ts";
import { Session } from "./session.ts";
import { wglAdapters } from "./wgl_context.ts";

function platformFor(driverDir: string | undefined): Platform {
  return Deno.build.os === "windows" && !findIn(driverDir, DRIVER_FILES.egl)
    ? wglAdapters
    : eglAdapters;
}

function openOn(adapter: Adapter, api: GLApi, timeout: number): Session {
  const native = adapter.create(api);
  try {
    return new Session(native, timeout);
  } catch (error) {
    native.destroy();
    throw error;
  }
}

/**
 * Opens a session on each device that `options` allows, best first. The caller closes each. It
 * yields at least one, or throws.
 */
export function* openSessions(
  { driverDir, device, api, timeout }: Checked<DeviceOptions & { api?: GLApi }>,
): Generator<Session> {
  const names: string[] = [];
  const failures = new Set<string>();
  let yielded = false;
  for (const adapter of platformFor(driverDir)(driverDir)) {
    if (adapter.fallback && names.length) break;
    let session: Session | undefined;
    for (const each of api ? [api] : ["gl", "gles"] as const) {
      try {
        session ??= openOn(adapter, each, timeout);
      } catch (error) {
        if (!(error instanceof InteropError)) throw error;
        failures.add(error.message);
      }
    }
    if (!session) continue;
    if (isChosen(device, session.info, names.push(session.info.name) - 1)) {
      yielded = true;
      yield session;
    } else session.close();
  }
  if (yielded) return;
  throw new UnsupportedError(
    names.length
      ? `Cannot find the GL device ${show(device)}. Choose from: ${names.map(show).join(", ")}`
      : `Cannot open a GL context: ${[...failures].join("; ")}. ${DRIVER_FILES.remedy}`,
  );
}
