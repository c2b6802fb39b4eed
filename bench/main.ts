// deno task bench [PATTERN]
// Runs each workload in turn with what it is held against, and prints a Markdown table.
import { cpus } from "node:os";
import {
  buildStacks,
  Contender,
  QUIET,
  scratchDirectory,
  script,
  type Stack,
  timeProgram,
} from "./contenders.ts";

type Measure = () => number | Promise<number>;

interface Row {
  readonly name: string;
  readonly beside: string;
  readonly ours: Measure;
  readonly theirs: Measure;
  /** The most times that ours may be theirs. Below 1, it is shown as times faster. */
  readonly target: number;
  readonly samples?: number;
  readonly unit?: "bytes";
}

const SAMPLES: number = 31;
const WARM_UP: number = 10;
const [SMALL, HD, UHD] = ["64 64", "1920 1080", "3840 2160"];

/** The time of, or the memory added by, `count` live objects, in a process of their own. */
function liveObjects(stack: Stack, workload: string, count: number, unit: Row["unit"]): Measure {
  return async () => {
    await using fresh = new Contender(script("server.ts", stack));
    const before = await fresh.run(`${workload} 16 16`, 10);
    const { nanoseconds, resident } = await fresh.run(`${workload} 16 16`, count);
    return unit ? resident - before.resident : nanoseconds * count;
  };
}

function rowsOf(stack: Stack, library: Contender, twin: Contender, empty: string): Row[] {
  const on = (contender: Contender) => (job: string, rounds: number): Measure => async () =>
    (await contender.run(job, rounds)).nanoseconds;
  const [deno, c] = [on(library), on(twin)];
  const row = (
    name: string,
    beside: string,
    ours: Measure,
    theirs: Measure,
    target: number,
    samples?: number,
  ): Row => ({ name, beside, ours, theirs, target, samples });
  const twins = (name: string, job: string, rounds: number, target: number): Row =>
    row(name, "C", deno(job, rounds), c(job, rounds), target);
  const rawCall = deno("symbolCall 0 0", 5e6);
  const handOff = (size: string): Measure => deno(`handOff ${size}`, 2000);
  // SwiftShader allows 4,096 allocations at a time.
  const kinds = stack.name === "ANGLE" ? ["Textures"] : ["Textures", "Images"];
  return [
    row("Raw GL call", "`UnsafeFnPointer`", rawCall, deno("pointerCall 0 0", 5e4), 1 / 50),
    row("Raw GL call", "bare `dlopen` symbol", rawCall, deno("bareCall 0 0", 5e6), 1.5),
    twins("Hand-off, 1920x1080", `handOff ${HD}`, 2000, 1.1),
    row("Hand-off, 3840x2160", "64x64", handOff(UHD), handOff(SMALL), 1.5),
    row(
      "Hand-off, 1920x1080",
      "read back and upload, in C",
      handOff(HD),
      c(`copyOver ${HD}`, 10),
      1 / 20,
      15,
    ),
    twins("Export, import, texture, dispose, 64x64", `import ${SMALL}`, 2000, 1.5),
    twins("Export, import, texture, dispose, 1920x1080", `import ${HD}`, 2000, 1.5),
    twins("`write`, 1920x1080", `write ${HD}`, 30, 1.1),
    twins("`read`, 1920x1080", `read ${HD}`, 30, 1.1),
    row(
      "1920x1080 frame to another process",
      "socket and upload, in C",
      deno(`stream ${HD}`, 3000),
      c(`socket ${HD}`, 30),
      1 / 20,
      7,
    ),
    row(
      "Start to first shared image",
      "C plus an empty script",
      () => timeProgram(script("startup.ts", stack, ["--no-config"])),
      () =>
        timeProgram({ ...stack.twin, args: ["once"] }) +
        timeProgram({
          command: Deno.execPath(),
          args: ["run", "-A", "--no-config", empty],
          env: QUIET,
        }),
      1.5,
    ),
    ...kinds.flatMap((kind) =>
      [undefined, "bytes" as const].map((unit) => {
        const [ours, theirs] = [10_000, 1000].map((count) =>
          liveObjects(stack, `live${kind}`, count, unit)
        );
        const name = `10,000 live ${kind.toLowerCase()}, ${unit ? "memory" : "time"}`;
        return { ...row(name, "1,000", ours, theirs, 12, 5), unit };
      })
    ),
  ];
}

function quantile(values: number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * fraction)];
}

/** The median, and half the range between the quartiles. */
function summary(values: number[], unit: Row["unit"]): string {
  const median = quantile(values, 0.5);
  const units = unit ? ["B", "kB", "MB", "GB"] : ["ns", "µs", "ms", "s"];
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(median) / 3)));
  const spread = (quantile(values, 0.75) - quantile(values, 0.25)) / 2 / median;
  const figure = Number((median / 1000 ** power).toPrecision(3));
  return `${figure} ${units[power]} ±${Math.round(spread * 100)}%`;
}

async function measure(
  { name, beside, ours, theirs, target, samples, unit }: Row,
): Promise<string[]> {
  const [a, b]: number[][] = [[], []];
  for (let sample = samples ? -1 : -WARM_UP; sample < (samples ?? SAMPLES); sample++) {
    const pair = [await ours(), await theirs()];
    if (sample >= 0) [a[sample], b[sample]] = pair;
  }
  // Neighbours in time share the machine's mood, so the ratio is taken pair by pair.
  const ratio = quantile(a.map((value, at) => value / b[at]), 0.5);
  const [found, wanted] = target < 1
    ? [`${(1 / ratio).toFixed(0)}x faster`, `≥ ${1 / target}x`]
    : [`${ratio.toFixed(2)}x`, `≤ ${target}x`];
  return [
    name,
    summary(a, unit),
    beside,
    summary(b, unit),
    found,
    `${wanted}${ratio <= target ? "" : ", missed"}`,
  ];
}

const pattern: RegExp = new RegExp(Deno.args[0] ?? "", "i");
using cleanUp = new DisposableStack();
const directory: string = scratchDirectory(cleanUp);
Deno.writeTextFileSync(`${directory}/empty.ts`, "");
console.log(`${cpus().length} x ${cpus()[0].model}, Deno ${Deno.version.deno}`);
for (const stack of await buildStacks(directory)) {
  await using library = new Contender(script("server.ts", stack));
  await using twin = new Contender(stack.twin);
  console.log(
    `\n| ${stack.name} | Median | Beside | Median | Ratio | Target |\n${"| --- ".repeat(6)}|`,
  );
  for (const row of rowsOf(stack, library, twin, `${directory}/empty.ts`)) {
    if (pattern.test(`${stack.name} ${row.name} ${row.beside}`)) {
      console.log(`| ${(await measure(row)).join(" | ")} |`);
    }
  }
}
