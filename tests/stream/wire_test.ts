import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { FORMATS } from "../../src/image/formats.ts";
import { decode, encode, ProtocolError, VersionError } from "../../src/stream/wire.ts";
import { throws } from "../support/data.ts";

const RUNS = { seed: 20240607, numRuns: 2000 };
const hex = (bytes) => Uint8Array.from(bytes).toHex();
const fromHex = (text) => Uint8Array.fromHex(text.replaceAll(" ", ""));
const fdsOf = ({ type, semaphore }) => type === "image" ? 1 + Number(semaphore) : 0;

const deviceUUID = "000102030405060708090a0b0c0d0e0f";
const driverUUID = "f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff";
const IMAGE = {
  type: "image",
  size: 2 ** 32 + 1,
  slot: 127,
  width: 16384,
  height: 3,
  format: "bgra8unorm",
  tiling: "linear",
  memoryType: 5,
  dedicated: false,
  semaphore: true,
};

/** Peers in other languages depend on these bytes. They change only with the version. */
const VERSION_1 = [
  [
    { type: "hello", deviceUUID, driverUUID, lossless: true, semaphores: false },
    `47505549 0100 0100 ${deviceUUID} ${driverUUID} 01000000 00000000`,
  ],
  [
    { type: "stream", deviceUUID, driverUUID, width: 1920, height: 1080, format: "rgba8unorm" },
    `47505549 0100 0200 ${deviceUUID} ${driverUUID} 80070000 38040000 25000000`,
  ],
  [
    IMAGE,
    "47505549 0100 0300 0100000001000000 7f000000 00400000 03000000 2c000000 01000000 05000000 00000000 01000000",
  ],
  [
    { type: "frame", index: 5, microseconds: 1e6, slot: 2, signalled: true },
    "47505549 0100 0400 0500000000000000 40420f0000000000 02000000 01000000",
  ],
  [{ type: "request" }, "47505549 0100 0500"],
  [{ type: "release", slot: 3 }, "47505549 0100 0600 03000000"],
  [{ type: "drop", slot: 4 }, "47505549 0100 0700 04000000"],
  [{ type: "end", reason: "closed" }, "47505549 0100 0800 00000000"],
  [{ type: "end", reason: "full" }, "47505549 0100 0800 01000000"],
  [{ type: "end", reason: "protocol" }, "47505549 0100 0800 02000000"],
  [{ type: "end", reason: "failed" }, "47505549 0100 0800 03000000"],
  [{ type: "end", reason: "device" }, "47505549 0100 0800 04000000"],
];

Deno.test("each message of version 1 has the bytes that peers depend on", () => {
  for (const [message, bytes] of VERSION_1) {
    assert.equal(hex(encode(message)), hex(fromHex(bytes)));
    assert.deepEqual(decode(fromHex(bytes), fdsOf(message)), message);
  }
});

Deno.test("the page on the wire format gives each message's number, length and fields", () => {
  const page = Deno.readTextFileSync(new URL("../../docs/wire-format.md", import.meta.url));
  const rows = [...page.matchAll(/^\| (\d) +\| `(\w+)` +\| \w+ +\| (\d+) +\|(.*)/gm)];
  assert.equal(rows.length, 8);
  for (const [, number, type, length, fields] of rows) {
    const [message] = VERSION_1.find(([each]) => each.type === type);
    const bytes = encode(message);
    assert.deepEqual([bytes[6], bytes.length], [Number(number), Number(length)]);
    const names = [...fields.matchAll(/`(\w+)`/g)].map(([, name]) => name);
    assert.deepEqual(["type", ...names], Object.keys(decode(bytes, fdsOf(message))));
  }
});

const between = (min, max) => fc.bigInt(BigInt(min), BigInt(max)).map(Number);
const uuid = fc.uint8Array({ minLength: 16, maxLength: 16 }).map(hex);
const [flag, side, slot] = [fc.boolean(), between(1, 16384), between(0, 127)];
const counter = between(0, Number.MAX_SAFE_INTEGER);
const format = fc.constantFrom(
  ...Object.keys(FORMATS).filter((name) => !/depth|stencil|^(bc|etc|eac|astc)/.test(name)),
);
const messages = fc.oneof(
  ...Object.entries({
    hello: { deviceUUID: uuid, driverUUID: uuid, lossless: flag, semaphores: flag },
    stream: { deviceUUID: uuid, driverUUID: uuid, width: side, height: side, format },
    image: {
      size: between(1, 2 ** 33),
      slot,
      width: side,
      height: side,
      format,
      tiling: fc.constantFrom("optimal", "linear"),
      memoryType: between(0, 31),
      dedicated: flag,
      semaphore: flag,
    },
    frame: { index: counter, microseconds: counter, slot, signalled: flag },
    request: {},
    release: { slot },
    drop: { slot },
    end: { reason: fc.constantFrom("closed", "full", "protocol", "failed", "device") },
  }).map(([type, fields]) => fc.record(fields).map((values) => ({ type, ...values }))),
);

/** Whether `bytes` were accepted. If so, they must be the one encoding of what was read. */
function accepted(bytes, fds) {
  let message;
  try {
    message = decode(bytes, fds);
  } catch (error) {
    assert(error instanceof ProtocolError, error.stack);
    return false;
  }
  assert.equal(hex(encode(message)), hex(bytes));
  assert.equal(fds, fdsOf(message));
  return true;
}

Deno.test("every valid message survives encoding, wherever it lies in a buffer", () => {
  fc.assert(
    fc.property(messages, fc.nat(7), (message, offset) => {
      const shifted = Uint8Array.of(...new Uint8Array(offset), ...encode(message)).subarray(offset);
      assert.deepEqual(decode(shifted, fdsOf(message)), message);
    }),
    RUNS,
  );
});

Deno.test("any bytes, with or without a valid start, give a message or a protocol error", () => {
  const start = fc.oneof(
    fc.constant([]),
    fc.nat(10).map((type) => [71, 80, 85, 73, 1, 0, type, 0]),
  );
  fc.assert(
    fc.property(
      start,
      fc.uint8Array({ maxLength: 60, size: "max" }),
      fc.nat(3),
      (head, rest, fds) => {
        accepted(Uint8Array.of(...head, ...rest), fds);
      },
    ),
    RUNS,
  );
});

Deno.test("a message with one byte changed is read exactly or refused", () => {
  const outcomes = new Set();
  fc.assert(
    fc.property(messages, fc.nat(), fc.integer({ min: 1, max: 255 }), (message, at, change) => {
      const bytes = encode(message);
      bytes[at % bytes.length] ^= change;
      outcomes.add(accepted(bytes, fdsOf(message)));
    }),
    RUNS,
  );
  assert.equal(outcomes.size, 2);
});

Deno.test("a message of another length, or with another number of fds, is refused", () => {
  fc.assert(
    fc.property(messages, fc.nat(64), fc.nat(3), (message, length, fds) => {
      const bytes = encode(message);
      const resized = Uint8Array.from({ length }, (_, at) => bytes[at] ?? 0);
      assert.equal(accepted(resized, fdsOf(message)), length === bytes.length);
      assert.equal(accepted(bytes, fds), fds === fdsOf(message));
    }),
    RUNS,
  );
});

Deno.test("a field just beyond its limit is refused by name", () => {
  const [frame] = VERSION_1[3];
  for (
    const [message, name, value] of [
      [IMAGE, "size", 0],
      [IMAGE, "size", 2 ** 33 + 1],
      [IMAGE, "slot", 128],
      [IMAGE, "width", 0],
      [IMAGE, "height", 16385],
      [IMAGE, "format", "depth32float"],
      [IMAGE, "memoryType", 32],
      [IMAGE, "dedicated", 2],
      [frame, "index", 2 ** 53],
      [frame, "microseconds", 2 ** 63],
    ]
  ) {
    const bytes = encode({ ...message, [name]: value });
    throws(() => decode(bytes, fdsOf(message)), ProtocolError, new RegExp(`the ${name} .* range`));
  }
});

Deno.test("another version is reported as such, whatever follows it", () => {
  throws(() => decode(fromHex("47505549 0200 ffff 00"), 1), VersionError, /version 2.*version 1/);
});
