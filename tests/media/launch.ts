import { Buffer } from "node:buffer";
import { start } from "../support/processes.ts";
import { run, succeeds, tempDir } from "../support/system.ts";

const words = (pipeline) => ["-q", ...pipeline.split(/\s+/)];

/** Starts gst-launch-1.0, for `await using`. */
export const launch = (pipeline) => start("gst-launch-1.0", words(pipeline));

/** The bytes that `pipeline` gives. */
export async function outputOf(pipeline) {
  using dir = tempDir();
  await succeeds(run("gst-launch-1.0", words(`${pipeline} ! filesink location=${dir.path}/out`)));
  return Deno.readFileSync(`${dir.path}/out`);
}

export const sinkAt = (path) =>
  `unixfdsink socket-path=${path} wait-for-connection=true sync=false`;

/** Like the library, it then repeats chroma and does not interpolate it. */
export const TO_RGBA = "videoconvert dither=none chroma-mode=none ! video/x-raw,format=RGBA";

export const joined = (parts) => new Uint8Array(Buffer.concat(parts));
