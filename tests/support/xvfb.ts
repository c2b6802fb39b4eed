// An X server of the test's own.
import { tempDir } from "./system.ts";

export async function startXvfb(side = 512) {
  const dir = tempDir();
  const args = [
    "-displayfd",
    "1",
    "-nolisten",
    "tcp",
    "-noreset",
    "-screen",
    "0",
    `${side}x${side}x24`,
    "-fbdir",
    dir.path,
  ];
  const server = new Deno.Command("Xvfb", { args, stdout: "piped", stderr: "null" }).spawn();
  const reader = server.stdout.getReader();
  const number = parseInt(new TextDecoder().decode((await reader.read()).value));
  return {
    env: { DISPLAY: `:${number}` },
    /** The screen as a function from a position to red, green and blue. */
    screenshot() {
      // The pixels are the end of an XWD file, blue first.
      const pixels = Deno.readFileSync(`${dir.path}/Xvfb_screen0`).subarray(-side * side * 4);
      return (x, y) => [2, 1, 0].map((channel) => pixels[(y * side + x) * 4 + channel]);
    },
    async [Symbol.asyncDispose]() {
      server.kill();
      await Promise.all([server.status, reader.cancel()]);
      dir[Symbol.dispose]();
    },
  };
}
