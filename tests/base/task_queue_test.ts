import assert from "node:assert/strict";
import { TaskQueue, Waiters } from "../../src/base/task_queue.ts";
import { sleep } from "../support/processes.ts";

Deno.test("an aborted wait holds no memory", async () => {
  const [waiters, queue] = [new Waiters(), new TaskQueue()];
  const blocker = Promise.withResolvers();
  const first = queue.run(undefined, () => blocker.promise);
  const reasons = [];
  for (
    const wait of [(signal) => waiters.wait(signal), (signal) => queue.run(signal, assert.fail)]
  ) {
    for (let round = 0; round < 100; round++) {
      const stop = new AbortController();
      const waiting = wait(stop.signal);
      stop.abort({});
      await waiting.catch((reason) => reasons.push(new WeakRef(reason)));
    }
  }
  await sleep(1);
  gc();
  assert.equal(reasons.length, 200);
  assert(reasons.filter((each) => each.deref()).length < 10);
  blocker.resolve();
  await first;
  assert.deepEqual([waiters.wakeFirst(), queue.busy], [false, false]);
});
