// The project as it was at each release, taken out of git's history.
import { ROOT, run, succeeds, tempDir } from "../support/system.ts";

export const RELEASES = { "0.1.0": { commit: "ffe31c1", actor: "tests/ipc/actor.ts" } };

/** A directory with the files of `commit`, for `using`. */
export async function checkOut(commit) {
  const dir = tempDir();
  const archive = `${dir.path}/release.tar`;
  await succeeds(run("git", ["archive", "-o", archive, commit], { cwd: ROOT }));
  await succeeds(run("tar", ["-xf", archive, "-C", dir.path]));
  return dir;
}
