import assert from "node:assert/strict";
import { addressOf } from "../../ffi/struct.ts";
import { ClientBuffer, ExternalBuffer } from "../../mod.ts";
import { onEachStack, PINNING, test } from "../support/stacks.ts";
import { tempDir } from "../support/system.ts";

const SIZE = 1 << 24;

/** Leaves a read pending on the view that `lend` gives, ends its memory, and lets the read land. */
async function readLandsNowhere(options, lend) {
  using dir = tempDir();
  const address = { transport: "unix", path: `${dir.path}/socket` };
  using listener = Deno.listen(address);
  using writer = await Deno.connect(address);
  using reader = await listener.accept();
  using stack = new DisposableStack();
  const view = lend(stack.use(ClientBuffer.allocate(SIZE, options)), stack);
  const start = addressOf(view);
  view.fill(9);
  const pending = reader.read(view);
  stack.dispose();
  using others = new DisposableStack();
  const views = [0, 1, 2, 3].map(() => others.use(ClientBuffer.allocate(SIZE, options)).bytes());
  await writer.write(Uint8Array.of(1, 2, 3));
  await pending;
  assert.deepEqual(views.map((each) => each[0]), [0, 0, 0, 0]);
  // The pages have gone back to the system, and only the addresses are kept.
  assert.equal(new Deno.UnsafePointerView(Deno.UnsafePointer.create(start)).getUint8(SIZE - 1), 0);
}

for (const exportable of [true, false]) {
  test(`a pending read on bytes() never lands in other memory (exportable: ${exportable})`, () =>
    readLandsNowhere({ exportable }, (client) => client.bytes()));
}

onEachStack(
  "nor does one on a mapping",
  ({ gl }) =>
    readLandsNowhere({}, (client, stack) => stack.use(ExternalBuffer.create(gl, client)).map()),
  { needs: PINNING },
);
