// Runs workloads on request, by the protocol of bench/twin/main.c.
import { createInterface } from "node:readline";
import { stdin } from "node:process";
import { Gpu, type GpuOptions } from "../mod.ts";
import { peak } from "./job.ts";
import { WORKLOADS } from "./workloads.ts";

const options: GpuOptions = JSON.parse(Deno.args[0]);
using gpu = Gpu.open(options);
for await (const line of createInterface(stdin)) {
  const [name, ...numbers] = line.split(" ");
  const [width, height, rounds] = numbers.map(Number);
  peak.resident = 0;
  const time = await WORKLOADS[name]({
    gpu,
    options,
    descriptor: { width, height, format: "rgba8unorm" },
    rounds,
  });
  gpu.finish();
  (globalThis as { gc?: () => void }).gc?.();
  console.log(`${time} ${peak.resident || Deno.memoryUsage().rss}`);
}
