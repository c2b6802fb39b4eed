import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import * as fc from "npm:fast-check@5.0.1";
import { readPicture, writePicture } from "../../media/pictures.ts";
import { InteropError } from "../../mod.ts";
import { assemble, KINDS, nameOf, pngOf, readPng, u32 } from "../cli/png_files.ts";
import { assertBytes, noise, rejects } from "../support/data.ts";
import { assertNear } from "../support/rasters.ts";
import { namesIn, ROOT, run, succeeds, tempDir } from "../support/system.ts";

const refused = (file, cause) => rejects(readPicture(file), InteropError, cause);
const latin1 = (text) => Uint8Array.from(text, (each) => each.charCodeAt(0));

/** Quarters of red, green, blue and white, each a whole number of JPEG's blocks. */
const COLORS = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 255]];
const QUARTERS = {
  width: 64,
  height: 32,
  format: "rgba8unorm",
  data: Uint8Array.from(
    Array.from({ length: 2048 }, (_, at) => [...COLORS[(at >> 5 & 1) + (at >> 10) * 2], 255])
      .flat(),
  ),
};
const cornersOf = ({ width, height, data }) =>
  [0, width - 1, (height - 1) * width, width * height - 1].flatMap((
    at,
  ) => [...data.subarray(at * 4, at * 4 + 4)]);
const corners = (...order) => order.flatMap((each) => [...COLORS[each], 255]);

/** {@link QUARTERS} as a JPEG of libjpeg's own tool. */
async function jpegOf(...flags) {
  using dir = tempDir();
  const rgb = QUARTERS.data.filter((_, at) => at % 4 < 3);
  Deno.writeFileSync(`${dir.path}/in`, Uint8Array.of(...latin1("P6 64 32 255\n"), ...rgb));
  return (await run("cjpeg", ["-quality", "98", ...flags, `${dir.path}/in`])).bytes;
}

const withSegment = (file, marker, body) =>
  Uint8Array.of(
    0xFF,
    0xD8,
    0xFF,
    marker,
    ...u32(body.length + 2).slice(2),
    ...body,
    ...file.subarray(2),
  );

Deno.test("every kind of PNG is read exactly, at sizes that leave passes empty", async () => {
  assert.equal(KINDS.length, 52);
  for (const kind of KINDS) {
    for (
      const [seed, [width, height]] of [[1, 1], [1, 9], [9, 1], [2, 3], [5, 5], [19, 17]].entries()
    ) {
      const { file, pixels } = pngOf({ ...kind, width, height, seed });
      const picture = await readPicture(file);
      assert.deepEqual([picture.width, picture.height, picture.format], [
        width,
        height,
        "rgba8unorm",
      ]);
      assertBytes(picture.data, pixels, `The pixels of ${nameOf(kind)}, ${width}x${height},`);
    }
  }
});

Deno.test("a PNG with any one byte damaged, or cut anywhere, is refused in words", async () => {
  const words =
    /: its? (is not a PNG or JPEG file|is empty|is cut short|(\w+ chunk|data) is damaged)$/;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...KINDS),
      fc.nat(),
      fc.integer({ min: 1, max: 255 }),
      async (kind, place, change) => {
        const { file } = pngOf({ ...kind, width: 5, height: 3 });
        const at = place % file.length;
        await refused(file.with(at, file[at] ^ change), words);
        await refused(file.subarray(0, at), words);
      },
    ),
    { seed: 20240607, numRuns: 500 },
  );
});

Deno.test("a PNG with sound checksums and wrong content is refused", async () => {
  const { chunks } = pngOf({ color: "palette", width: 2, height: 1 });
  const changed = (type, data) =>
    assemble(
      chunks.filter(([name], at) =>
        name !== type || (data && at === chunks.findIndex(([name]) => name === type))
      )
        .map((chunk) => chunk[0] === type ? [type, [...data]] : chunk),
    );
  const header = (width, depth) => [...u32(width), ...u32(1), depth, 3, 0, 0, 0];
  await refused(
    changed("IHDR", header(16385, 8)),
    /it is 16385x1, and a side must be from 1 to 16384/,
  );
  for (
    const file of [
      changed("IHDR"),
      changed("IHDR", header(2, 16)),
      changed("IHDR", header(0, 8)),
      changed("IHDR", header(3, 8)),
      changed("PLTE"),
      changed("IDAT"),
      changed("IDAT", [1, 2, 3]),
      changed("IDAT", deflateSync(Uint8Array.of(5, 0, 0))),
    ]
  ) await refused(file, /^Cannot read the picture: \w.*$/);
});

Deno.test("baseline, progressive, grey and CMYK JPEGs are read, whatever they are called", async () => {
  using dir = tempDir();
  for (const flags of [[], ["-progressive"], ["-sample", "1x1"], ["-restart", "1"], ["-rgb"]]) {
    Deno.writeFileSync(`${dir.path}/photo.png`, await jpegOf(...flags));
    assertNear(
      cornersOf(await readPicture(`${dir.path}/photo.png`)),
      corners(0, 1, 2, 3),
      3,
      `${flags}`,
    );
  }
  const greys = [76, 150, 29, 255].flatMap((each) => [each, each, each, 255]);
  assertNear(cornersOf(await readPicture(await jpegOf("-grayscale"))), greys, 2);

  const { default: sharp } = await import("npm:sharp@0.35.6");
  const inks = await sharp(await jpegOf()).toColourspace("cmyk").jpeg().toBuffer();
  assert.equal((await sharp(inks).metadata()).channels, 4);
  // Inks cannot give a screen's pure colours, so the strongest channel of each is checked.
  const found = cornersOf(await readPicture(inks));
  assert.deepEqual(
    [0, 4, 8].map((at) => found.indexOf(Math.max(...found.slice(at, at + 3)), at) - at),
    [0, 1, 2],
  );
  assertNear(found.slice(12), corners(3), 3);
});

Deno.test("each Exif orientation comes upright", async () => {
  const file = await jpegOf();
  const orders = ["0123", "1032", "3210", "2301", "0213", "2031", "3120", "1302"];
  for (const [at, order] of orders.entries()) {
    const exif = [
      ...latin1("Exif\0\0MM\0*"),
      ...u32(8),
      0,
      1,
      1,
      18,
      0,
      3,
      ...u32(1),
      0,
      at + 1,
      0,
      0,
      ...u32(0),
    ];
    const picture = await readPicture(withSegment(file, 0xE1, exif));
    assert.deepEqual([picture.width, picture.height], at < 4 ? [64, 32] : [32, 64]);
    assertNear(cornersOf(picture), corners(...order), 3, `Orientation ${at + 1}`);
  }
});

Deno.test("a camera's oddities are read, and a cut JPEG or several pictures are refused", async () => {
  const [jpeg, png] = [await jpegOf(), pngOf()];
  const scan = jpeg.findIndex((byte, at) => byte === 0xFF && jpeg[at + 1] === 0xDA);
  for (
    const file of [
      Uint8Array.of(...jpeg.subarray(0, scan), 0, 0, 0, ...jpeg.subarray(scan)),
      Uint8Array.of(...withSegment(jpeg, 0xE2, latin1("MPF\0")), ...jpeg),
      withSegment(jpeg, 0xED, [...jpeg, ...jpeg]),
      Uint8Array.of(...jpeg, 13, 10),
    ]
  ) assertNear(cornersOf(await readPicture(file)), corners(0, 1, 2, 3), 3);
  assertBytes((await readPicture(Uint8Array.of(...png.file, 13, 10))).data, png.pixels);
  await refused(jpeg.subarray(0, scan + 40), /premature end/i);
  for (const file of [jpeg, png.file]) {
    await refused(Uint8Array.of(...file, ...file), /several pictures/);
  }
});

Deno.test("another format is named, with a line that converts it", async () => {
  for (
    const [name, start] of Object.entries({
      WebP: "RIFF\n\0\0\0WEBPVP8 ",
      GIF: "GIF89a",
      HEIC: "\0\0\0\x18ftypheic\0\0\0\0mif1heic",
      AVIF: "\0\0\0\x1cftypmif1\0\0\0\0mif1avif",
    })
  ) await refused(latin1(start), new RegExp(`it is ${name}, .*ffmpeg -i FILE`));
  await refused(latin1("\0\0\0 ftypisom"), /it is a video.*yuv4mpegpipe/);
  await refused(
    "/nonexistent/a.png",
    /^Cannot read "\/nonexistent\/a.png": No such file or directory$/,
  );
});

Deno.test("what is written is read back by other decoders", async () => {
  using dir = tempDir();
  const size = { width: 5, height: 3 };
  const data = noise(60);
  const writing = writePicture(`${dir.path}/a.png`, { ...size, format: "rgba8unorm", data });
  data.fill(0);
  await writing;
  assertBytes(readPng(`${dir.path}/a.png`).pixels, noise(60));
  await writePicture(new URL(`file://${dir.path}/b%20c`), {
    ...size,
    format: "bgra8unorm",
    data: noise(60),
  });
  assertBytes(
    readPng(`${dir.path}/b c`).pixels,
    noise(60).map((byte, at, all) => at % 2 ? byte : all[at ^ 2]),
  );
  await writePicture(`${dir.path}/a.png`, { ...size, format: "r8unorm", data: noise(15) });
  assertBytes(readPng(`${dir.path}/a.png`).pixels, noise(15));

  const clear = QUARTERS.data.map((byte, at) => at % 4 === 3 ? 0 : byte);
  await writePicture(`${dir.path}/a.JPG`, { ...QUARTERS, data: clear });
  const { bytes } = await run("djpeg", [`${dir.path}/a.JPG`]);
  assertNear([...bytes.subarray(-2048 * 3).subarray(0, 3), ...bytes.subarray(-3)], [
    255,
    0,
    0,
    255,
    255,
    255,
  ], 3);
});

Deno.test("a write keeps a link and a mode, and one that fails leaves what was there", async () => {
  using dir = tempDir();
  const path = `${dir.path}/a.png`;
  Deno.writeTextFileSync(path, "old", { mode: 0o600 });
  await rejects(writePicture(`${dir.path}/a.mp4`, QUARTERS), InteropError, /\.mp4 is not written/);
  await rejects(writePicture(path, { ...QUARTERS, width: 3 }), RangeError, /data has 8192 bytes/);
  await rejects(
    writePicture(path, { ...QUARTERS, format: "r32float" }),
    TypeError,
    /format must be/,
  );
  const code = `import { writePicture } from "file://${ROOT}media/pictures.ts";
    const data = crypto.getRandomValues(new Uint8Array(65536));
    const limit = Deno.dlopen("libc.so.6", { setrlimit: { parameters: ["i32", "buffer"], result: "i32" } });
    Deno.addSignalListener("SIGXFSZ", () => {});
    limit.symbols.setrlimit(1, BigUint64Array.of(1000n, 1000n));
    await writePicture(Deno.args[0], { width: 128, height: 128, format: "rgba8unorm", data });`;
  assert.match(
    (await run(Deno.execPath(), ["eval", code, path], { cwd: ROOT })).stderr,
    /Cannot write .*too large/,
  );
  assert.deepEqual([namesIn(dir.path), Deno.readTextFileSync(path)], [["a.png"], "old"]);

  Deno.symlinkSync(path, `${dir.path}/link.png`);
  await writePicture(`${dir.path}/link.png`, QUARTERS);
  assert.deepEqual([readPng(path).width, Deno.statSync(path).mode & 0o777], [64, 0o600]);
});

Deno.test("memory is near the picture's size, and a picture that does not fit is an error", async () => {
  using dir = tempDir();
  const read = async (side, ...limit) => {
    const header = [...u32(side), ...u32(side), 1, 0, 0, 0, 0];
    const rows = deflateSync(new Uint8Array(side * (side / 8 + 1)));
    Deno.writeFileSync(
      `${dir.path}/a.png`,
      assemble([["IHDR", header], ["IDAT", [...rows]], ["IEND", []]]),
    );
    const code = `import { readPicture } from "file://${ROOT}media/pictures.ts";
      const peak = () => parseInt(Deno.readTextFileSync("/proc/self/status").split("VmHWM:")[1]) * 1024;
      const before = peak();
      console.log(await readPicture(Deno.args[0]).then(({ data }) => (peak() - before) / data.length, String));`;
    return await succeeds(
      run("prlimit", [...limit, Deno.execPath(), "eval", code, `${dir.path}/a.png`], { cwd: ROOT }),
    );
  };
  const ratio = Number(await read(8192));
  assert(ratio < 1.5, `${ratio} times its size`);
  assert.match(await read(16384, "--data=1000000000"), /16384x16384 pixels need \d+ MiB/);
});
