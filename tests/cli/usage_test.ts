import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { deno, ROOT, succeeds, tempDir } from "../support/system.ts";
import { cli, fails, MESA } from "./support.ts";

Deno.test("help lists the commands, and the manual has each of their flags", async () => {
  const manual = Deno.readTextFileSync(`${ROOT}docs/cli.md`);
  const commands = (await succeeds(cli(["--help"]))).match(/(?<=^ {2})\w+/gm);
  assert.deepEqual(commands, ["doctor", "list", "filter", "view", "send", "capture"]);
  for (const command of commands) {
    const help = await succeeds(cli([command, "--help"]));
    assert.match(help, new RegExp(`Usage: .*cli.ts ${command}`));
    for (const flag of help.match(/(?<=^ {2})--[\w-]+/gm)) {
      assert(manual.includes("`" + flag), flag);
    }
  }
  assert.match(await succeeds(cli(["help", "send"])), /Usage: .*send NAME FILE.png/);
});

Deno.test("wrong usage exits with 2, and says what is wrong", async () => {
  for (
    const [args, message] of [
      [[], /No command was given[^]*capture/],
      [["constructor"], /no command "constructor"/],
      [["list", "--jsno"], /Unknown option '--jsno'\nSee: cli.ts list --help/],
      [["list", "more"], /"more" is one argument too many/],
      [["send", "s"], /FILE.png is missing/],
      [["send", "../s", "a.png"], /no slash/],
      [["send", "s", "a.png", "--fps", "0"], /--fps takes a number above 0/],
      [["capture", "s", "a.png", "--frames", "1.5"], /--frames takes a whole number/],
      [["filter", "a.png", "b.png", "--set", "a=1"], /--set needs --shader/],
      [
        ["filter", "a.png", "b.png", "--shader", "f", "--set", "a=1,,2"],
        /--set takes .* not "a=1,,2"/,
      ],
      [["filter", "stream:", "b.png"], /names no stream/],
      [["filter", "gst:a", "gst:a"], /both IN and OUT/],
      [["view", "a.png", "--matrix", "709"], /--matrix takes/],
      [["doctor", "--api", "metal"], /--api takes gl or gles/],
      [["doctor", "--software", "--driver-dir", "d"], /exclude each other/],
    ]
  ) await fails(cli(args), 2, message);
});

Deno.test("without --allow-ffi, the error names the flag", async () => {
  for (const command of ["doctor", "list"]) {
    await fails(deno(["run", "--no-prompt", "cli.ts", command]), 1, /^error: .*--allow-ffi/m);
  }
});

Deno.test("a command that needs no package fetches none", async () => {
  using dir = tempDir();
  Deno.writeTextFileSync(`${dir.path}/a.y4m`, "YUV4MPEG2 W1 H1 Cmono\nFRAME\n!");
  for (
    const args of [["list"], ["doctor", ...MESA], ["filter", `${dir.path}/a.y4m`, "-", ...MESA]]
  ) {
    await succeeds(cli(args, { env: { DENO_DIR: dir.path } }));
  }
  const npm = `${dir.path}/npm`;
  assert.deepEqual(existsSync(npm) ? [...Deno.readDirSync(npm)] : [], []);
});

Deno.test("it runs by URL, with an empty cache and no import map", async () => {
  using dir = tempDir();
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const { pathname } = new URL(url);
    const type = pathname.endsWith(".json") ? "application/json" : "application/typescript";
    return new Response(Deno.readFileSync(ROOT + pathname), { headers: { "content-type": type } });
  });
  const url = `http://127.0.0.1:${server.addr.port}/cli.ts`;
  const stdout = await succeeds(deno(["run", "-A", url, "doctor", ...MESA], {
    cwd: dir.path,
    env: { DENO_DIR: `${dir.path}/cache`, NO_PROXY: "127.0.0.1" },
  }));
  assert.match(stdout, /Sharing works/);
});
