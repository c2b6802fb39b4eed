// One comparison, and how it is measured.

export type Measure = () => number | Promise<number>;

export interface Row {
  readonly name: string;
  /** What the same work is done by. */
  readonly beside: string;
  readonly ours: Measure;
  readonly theirs: Measure;
  readonly samples?: number;
  readonly unit?: "bytes";
}

const SAMPLES: number = 31;
const WARM_UP: number = 10;

function quantile(values: number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * fraction)];
}

/** The median, and half the range between the quartiles. */
function summary(values: number[], unit: Row["unit"]): string {
  const median = quantile(values, 0.5);
  const units = unit ? ["B", "kB", "MB", "GB"] : ["ns", "µs", "ms", "s"];
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(median) / 3)));
  const spread = (quantile(values, 0.75) - quantile(values, 0.25)) / 2 / median;
  return `${Number((median / 1000 ** power).toPrecision(3))} ${units[power]} ±${
    Math.round(spread * 100)
  }%`;
}

/** The cells of a row in the table. */
export async function measure(
  { name, beside, ours, theirs, samples, unit }: Row,
): Promise<string[]> {
  const [a, b]: number[][] = [[], []];
  for (let sample = samples ? -1 : -WARM_UP; sample < (samples ?? SAMPLES); sample++) {
    const pair = [await ours(), await theirs()];
    if (sample >= 0) [a[sample], b[sample]] = pair;
  }
  // Neighbours in time share the machine's mood, so the ratio is taken pair by pair.
  const ratio = quantile(a.map((value, at) => value / b[at]), 0.5);
  return [name, summary(a, unit), beside, summary(b, unit), ratio.toPrecision(ratio < 1 ? 2 : 3)];
}
