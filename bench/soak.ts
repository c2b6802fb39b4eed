// deno task soak
// Repeats each workload in one process, beside C, and fails if fds or memory keep growing.
import { buildStacks, Contender, type Program, scratchDirectory, script } from "./contenders.ts";

const JOBS: readonly (readonly [name: string, job: string, rounds: number])[] = [
  ["100,000 imports", "import 64 64", 100_000],
  ["100,000 hand-offs", "handOff 64 64", 100_000],
  ["1,000 opens", "open 0 0", 1000],
];

/** Garbage is collected before each reading, and V8's young generation does not grow to its 64 MB. */
const V8_FLAGS: string = "--v8-flags=--expose-gc,--max-semi-space-size=2";
const STAGES: number = 10;
/** What the second half of a run may add beyond C's growth, since heaps grow in steps. */
const SLACK: number = 8e6;

interface Course {
  /** Resident bytes after each stage. */
  readonly resident: number[];
  readonly addedFiles: number;
  /** Over the second half. */
  readonly growth: number;
}

async function soak(program: Program, job: string, rounds: number): Promise<Course> {
  await using contender = new Contender(program);
  await contender.run(job, 2);
  const files = contender.openFiles;
  const resident: number[] = [];
  while (resident.length < STAGES) {
    resident.push((await contender.run(job, rounds / STAGES)).resident);
  }
  return {
    resident,
    addedFiles: contender.openFiles - files,
    growth: resident[STAGES - 1] - resident[STAGES / 2 - 1],
  };
}

function cells({ resident, addedFiles }: Course): string {
  const megabytes = [1, STAGES / 2, STAGES].map((stage) => Math.round(resident[stage - 1] / 1e6));
  return `${megabytes.join(", ")} | ${addedFiles}`;
}

using cleanUp = new DisposableStack();
console.log("| Stack | Workload | MB at 10, 50, 100% | fds added | C: MB | C: fds | Result |");
console.log(`${"| --- ".repeat(7)}|`);
for (const stack of await buildStacks(scratchDirectory(cleanUp))) {
  for (const [name, job, rounds] of JOBS) {
    const ours = await soak(script("server.ts", stack, [V8_FLAGS]), job, rounds);
    const theirs = await soak(stack.twin, job, rounds);
    const leaks = ours.addedFiles > 0 || ours.growth > SLACK + Math.max(0, theirs.growth);
    if (leaks) Deno.exitCode = 1;
    const result = leaks ? "leaks" : ours.growth > SLACK ? "the driver leaks" : "level";
    console.log(`| ${stack.name} | ${name} | ${cells(ours)} | ${cells(theirs)} | ${result} |`);
  }
}
