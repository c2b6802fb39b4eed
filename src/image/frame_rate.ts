const LARGEST_TERM: number = 2 ** 31 - 1;

/** The simplest fraction that `fps` stands for, such as 30000/1001, with terms that fit in an int. */
export function fractionOf(fps: number): [frames: number, seconds: number] {
  let [before, best]: [[number, number], [number, number]] = [[0, 1], [1, 0]];
  for (let rest = fps; Math.abs(best[0] / best[1] - fps) > fps * 1e-14; rest = 1 / (rest % 1)) {
    const whole = Math.floor(rest);
    const next: [number, number] = [whole * best[0] + before[0], whole * best[1] + before[1]];
    if (Math.max(...next) > LARGEST_TERM) break;
    [before, best] = [best, next];
  }
  return best;
}
