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
  #waitCount: number = 0;
  #signalCount: number = 0;

  constructor() {
    const [pWaitSemaphores, pSignalSemaphores] = [new Struct(HANDLES), new Struct(HANDLES)];
    const pCommandBuffers = new Struct(HANDLES);
    const pWaitDstStageMask = new Uint32Array(HANDLES.size / 8).fill(
      VK.PIPELINE_STAGE_ALL_COMMANDS_BIT,
    );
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

  wait(semaphore: bigint): void {
    this.#waits[this.#waitCount++] = semaphore;
  }

  signal(semaphore: bigint): void {
    this.#signals[this.#signalCount++] = semaphore;
  }

  clear(): void {
    this.#waitCount = this.#signalCount = 0;
  }

  seal(commandBuffer: bigint | undefined): Uint8Array<ArrayBuffer> {
    if (commandBuffer) this.#commands[0] = commandBuffer;
    return this.#info.assign({
      waitSemaphoreCount: this.#waitCount,
      signalSemaphoreCount: this.#signalCount,
      commandBufferCount: commandBuffer ? 1 : 0,
    });
  }
}
