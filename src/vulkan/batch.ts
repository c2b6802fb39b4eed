import { VK } from "../../ffi/generated/vulkan_constants.ts";
import { vkStructs } from "../../ffi/generated/vulkan_structs.ts";
import { Struct } from "../../ffi/struct.ts";

/** Room for the semaphores of one batch: the caller's, and a partner's two. */
const HANDLES = { size: 32, fields: {} } as const;

function handlesIn(struct: Uint8Array): BigUint64Array {
  return new BigUint64Array(struct.buffer, struct.byteOffset, HANDLES.size / 8);
}

/** The next submission, in structs that are reused. */
export class Batch {
  readonly #info: Struct<typeof vkStructs.VkSubmitInfo>;
  readonly #commands: BigUint64Array;
  readonly #waits: BigUint64Array;
  readonly #signals: BigUint64Array;
  /** The values of timeline semaphores. Those of binary ones are ignored. */
  readonly #timeline: Struct<typeof vkStructs.VkTimelineSemaphoreSubmitInfo>;
  readonly #waitValues: BigUint64Array<ArrayBuffer> = new BigUint64Array(
    new ArrayBuffer(HANDLES.size),
  );
  readonly #signalValues: BigUint64Array<ArrayBuffer> = new BigUint64Array(
    new ArrayBuffer(HANDLES.size),
  );
  #valued: boolean = false;
  /** Whether it signals a binary semaphore. */
  signalsBinary: boolean = false;
  #waitCount: number = 0;
  #signalCount: number = 0;

  constructor() {
    const [pWaitSemaphores, pSignalSemaphores] = [new Struct(HANDLES), new Struct(HANDLES)];
    const pCommandBuffers = new Struct(HANDLES);
    const pWaitDstStageMask = new Uint32Array(HANDLES.size / 8).fill(
      VK.PIPELINE_STAGE_ALL_COMMANDS_BIT,
    );
    this.#timeline = new Struct(vkStructs.VkTimelineSemaphoreSubmitInfo, {
      pWaitSemaphoreValues: this.#waitValues,
      pSignalSemaphoreValues: this.#signalValues,
    });
    this.#waits = handlesIn(pWaitSemaphores);
    this.#signals = handlesIn(pSignalSemaphores);
    this.#commands = handlesIn(pCommandBuffers);
    this.#info = new Struct(vkStructs.VkSubmitInfo, {
      pCommandBuffers,
      pWaitSemaphores,
      pWaitDstStageMask,
      pSignalSemaphores,
    });
  }

  wait(semaphore: bigint, value?: bigint): void {
    if (value !== undefined) this.#setValue(this.#waitValues, this.#waitCount, value);
    this.#waits[this.#waitCount++] = semaphore;
  }

  signal(semaphore: bigint, value?: bigint): void {
    if (value === undefined) this.signalsBinary = true;
    else this.#setValue(this.#signalValues, this.#signalCount, value);
    this.#signals[this.#signalCount++] = semaphore;
  }

  #setValue(values: BigUint64Array, at: number, value: bigint): void {
    values[at] = value;
    this.#valued = true;
    this.#info.assign({ pNext: this.#timeline });
  }

  clear(): void {
    if (this.#valued) this.#info.assign({ pNext: null });
    this.#waitCount = this.#signalCount = 0;
    this.#valued = this.signalsBinary = false;
  }

  seal(commandBuffer: bigint | undefined): Uint8Array<ArrayBuffer> {
    if (commandBuffer) this.#commands[0] = commandBuffer;
    if (this.#valued) {
      this.#timeline.assign({
        waitSemaphoreValueCount: this.#waitCount,
        signalSemaphoreValueCount: this.#signalCount,
      });
    }
    return this.#info.assign({
      waitSemaphoreCount: this.#waitCount,
      signalSemaphoreCount: this.#signalCount,
      commandBufferCount: commandBuffer ? 1 : 0,
    });
  }
}
