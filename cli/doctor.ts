import { printable } from "../src/base/errors.ts";
import { type Command, DRIVER_FLAGS, gpuOptions } from "./command.ts";
import { type Devices, diagnose, type Diagnosis, type Pair } from "./diagnosis.ts";

function deviceLines(title: string, { devices, error }: Devices): string[] {
  return [
    "",
    title,
    ...(devices.length ? [] : [`  none. ${error ?? "Install a driver for the GPU"}`]),
    ...devices.flatMap((info, index) => [
      `  ${index}: ${info.name}${info.software ? " [software]" : ""}`,
      `     ${info.version}`,
      `     device ${info.deviceUUIDs.join(", ") || "unknown"}, ` +
      `driver ${info.driverUUID ?? "unknown"}`,
    ]),
  ];
}

function pairLines(pair: Pair): string[] {
  return [
    "",
    pair.error
      ? `GL ${pair.gl} has no partner. ${pair.error}`
      : `GL ${pair.gl} pairs with ${pair.vulkan}; sync: ${pair.sync}`,
    ...Object.entries(pair.extensions).map(([name, has]) => `  ${has ? "yes" : "no "}  ${name}`),
    ...pair.quirks.flatMap(({ effect, response }) => [
      `  quirk: ${effect}`,
      `    handled: ${response}`,
    ]),
    ...Object.entries(pair.checks).map(([name, { status, detail }]) =>
      `  ${name} round trip: ${status}${detail ? `. ${detail}` : ""}`
    ),
  ];
}

function report(diagnosis: Diagnosis): string[] {
  return [
    `gpu_interop ${diagnosis.version}, Deno ${diagnosis.deno}, ${diagnosis.system}`,
    ...deviceLines("GL devices", diagnosis.gl),
    ...deviceLines("Vulkan devices", diagnosis.vulkan),
    ...diagnosis.pairs.flatMap(pairLines),
    "",
    diagnosis.ok ? "Sharing works." : `Sharing does not work. ${diagnosis.advice}.`,
  ];
}

export const doctor: Command = {
  summary: "Shows the GL and Vulkan devices, and tries sharing between them",
  operands: [],
  flags: { json: ["Print JSON"], ...DRIVER_FLAGS },
  async run(invocation): Promise<number> {
    const diagnosis = diagnose(await gpuOptions(invocation));
    console.log(
      invocation.flags.json
        ? JSON.stringify(diagnosis, null, 2)
        : report(diagnosis).map(printable).join("\n"),
    );
    return diagnosis.ok ? 0 : 1;
  },
};
