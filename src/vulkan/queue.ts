import { VK } from "../../ffi/generated/vulkan_constants.ts";
import { vkStructs } from "../../ffi/generated/vulkan_structs.ts";
import { Struct } from "../../ffi/struct.ts";
import { DisposedError, DriverError, InteropError } from "../base/errors.ts";
import { pollUntil, timeoutError } from "../base/waiting.ts";
import { type FdHandle, ownExportedFd } from "../handle/fd_handle.ts";
import { ImplicitFences } from "../handle/fences.ts";
import { Batch } from "./batch.ts";
import { check, created, type Vk } from "../device/vulkan_instance.ts";

/** A command buffer and the fence of its last submission. */
export interface Lane {
  readonly commandBuffer: bigint;
  readonly fence: BigUint64Array<ArrayBuffer>;
  /** The number of its last submission, while its fence has not been reset. */
  serial: number;
  /** Names what is recorded, so that the same is not recorded again. */
  recorded: string | undefined;
}

/** A semaphore in a submission, and for a timeline its value. */
export interface SemaphoreUse {
  readonly handle: bigint;
  readonly value: bigint | undefined;
}

/** Another API's work, which this queue's must come after. */
export interface Partner {
  /** Adds its semaphores to the batch that is about to be submitted, or waits on the host. */
  join(batch: Batch): void;
  submitted(): void;
  /** Resolves once `join` would not block. */
  idle(): Promise<void>;
}

/** The milliseconds for which a fence is polled before the thread sleeps: waking takes as long. */
const SPIN: number = 0.05;

/** The device's one queue. Every wait on it ends, and nothing is destroyed while it is in use. */
export class Queue {
  readonly family: number;
  readonly handle: bigint;
  /** For work that needs no staging memory. */
  readonly general: Lane;
  readonly fences: ImplicitFences = new ImplicitFences(this);
  /** In milliseconds. */
  readonly timeout: number;
  partner: Partner | undefined;
  /** Whether it waits on a semaphore that may never be signalled. */
  mayHang: boolean = false;
  /** Whether it waits for a value of a timeline that may not have been submitted yet. */
  waitsAhead: boolean = false;
  readonly #vk: Vk;
  readonly #device: bigint;
  readonly #syncFiles: { readonly software: boolean } | undefined;
  /** The semaphore that sync files are exported from. An export leaves it unsignalled. */
  #exported: bigint | undefined;
  readonly #nanoseconds: bigint;
  readonly #pool: bigint;
  readonly #lanes: Lane[] = [];
  /** Its fence alone is used, to mark the end of work that has none. */
  readonly #marker: Lane;
  readonly #batch: Batch = new Batch();
  readonly #begin: Uint8Array<ArrayBuffer> = new Struct(vkStructs.VkCommandBufferBeginInfo);
  readonly #retired: (() => void)[] = [];
  #submitted: number = 0;
  #completed: number = 0;
  #recording: boolean = false;
  #stalled: boolean = false;
  #closed: boolean = false;

  /** `syncFiles` is the device, if it exports them. */
  constructor(
    vk: Vk,
    device: bigint,
    family: number,
    timeout: number,
    syncFiles: { readonly software: boolean } | undefined,
  ) {
    this.#syncFiles = syncFiles;
    this.#vk = vk;
    this.#device = device;
    this.timeout = timeout;
    this.#nanoseconds = BigInt(timeout) * 1_000_000n;
    this.family = family;
    this.handle = created(
      "vkGetDeviceQueue",
      (out) => (vk.vkGetDeviceQueue(device, family, 0, out), 0),
    );
    const info = new Struct(vkStructs.VkCommandPoolCreateInfo, {
      flags: VK.COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
      queueFamilyIndex: family,
    });
    this.#pool = created(
      "vkCreateCommandPool",
      (out) => vk.vkCreateCommandPool(device, info, null, out),
    );
    try {
      this.general = this.createLane();
      this.#marker = this.createLane();
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  createLane(): Lane {
    const [vk, device] = [this.#vk, this.#device];
    const wanted = new Struct(vkStructs.VkCommandBufferAllocateInfo, {
      commandPool: this.#pool,
      commandBufferCount: 1,
    });
    const commandBuffer = created(
      "vkAllocateCommandBuffers",
      (out) => vk.vkAllocateCommandBuffers(device, wanted, out),
    );
    const fence = new BigUint64Array(new ArrayBuffer(8));
    check(
      "vkCreateFence",
      vk.vkCreateFence(device, new Struct(vkStructs.VkFenceCreateInfo), null, fence),
    );
    const lane = { commandBuffer, fence, serial: 0, recorded: undefined };
    this.#lanes.push(lane);
    return lane;
  }

  /** Waits for the lane's last use, then records, unless it holds the recording `key` already. */
  record(lane: Lane, key: string | undefined, commands: (commandBuffer: bigint) => void): void {
    this.wait(lane);
    if (key !== undefined && key === lane.recorded) return;
    lane.recorded = undefined;
    check("vkBeginCommandBuffer", this.#vk.vkBeginCommandBuffer(lane.commandBuffer, this.#begin));
    let ended: number;
    this.#recording = true;
    try {
      commands(lane.commandBuffer);
    } finally {
      this.#recording = false;
      ended = this.#vk.vkEndCommandBuffer(lane.commandBuffer);
    }
    check("vkEndCommandBuffer", ended);
    lane.recorded = key;
  }

  /** Submits what `lane` holds, or only semaphores. It comes after all earlier work of both APIs. */
  submit(lane?: Lane, wait?: SemaphoreUse, signal?: SemaphoreUse): void {
    this.#assertReady();
    const batch = this.#batch;
    batch.clear();
    if (wait) batch.wait(wait.handle, wait.value);
    if (signal) batch.signal(signal.handle, signal.value);
    this.partner?.join(batch);
    // A binary signal may be waited on only once all that it depends on has been submitted.
    if (this.waitsAhead && batch.signalsBinary) this.finish();
    const info = batch.seal(lane?.commandBuffer);
    check(
      "vkQueueSubmit",
      this.#vk.vkQueueSubmit(this.handle, 1, info, lane ? lane.fence[0]! : 0n),
    );
    this.partner?.submitted();
    this.#submitted++;
    if (lane) lane.serial = this.#submitted;
    if (wait) this.mayHang = true;
    if (lane) this.fences.after();
  }

  /** A sync file for all work so far. Where there is none to be had, the work is waited for. */
  exportSyncFile(): FdHandle | null {
    const [vk, device] = [this.#vk, this.#device];
    // A software driver's export waits, and with no time limit.
    if (!this.#syncFiles || this.#syncFiles.software || this.mayHang) {
      this.submit();
      this.finish();
    }
    if (!this.#syncFiles) return null;
    const handleType = VK.EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT;
    const pNext = new Struct(vkStructs.VkExportSemaphoreCreateInfo, { handleTypes: handleType });
    const info = new Struct(vkStructs.VkSemaphoreCreateInfo, { pNext });
    const semaphore = this.#exported ??
      created("vkCreateSemaphore", (out) => vk.vkCreateSemaphore(device, info, null, out));
    const fd = Int32Array.of(-1);
    try {
      this.submit(undefined, undefined, { handle: semaphore, value: undefined });
      const request = new Struct(vkStructs.VkSemaphoreGetFdInfoKHR, { semaphore, handleType });
      check("vkGetSemaphoreFdKHR", vk.vkGetSemaphoreFdKHR(device, request, fd));
    } catch (error) {
      // It may have been left signalled.
      this.#exported = undefined;
      this.retire(() => vk.vkDestroySemaphore(device, semaphore, null));
      throw error;
    }
    this.#exported = semaphore;
    return fd[0]! < 0 ? null : ownExportedFd(fd[0]!);
  }

  /** Waits until the lane's last submission is done. */
  wait(lane: Lane): void {
    this.#assertReady();
    if (!this.#reached(lane, this.#nanoseconds)) throw this.#timedOut();
  }

  /** How many submissions there have been. */
  get submitted(): number {
    return this.#submitted;
  }

  /** Waits for all that was submitted. */
  finish(): void {
    this.#assertReady();
    if (!this.#drained(this.#submitted, this.#nanoseconds)) throw this.#timedOut();
    this.sweep();
  }

  async finishAsync(): Promise<void> {
    const serial = this.#submitted;
    const done = (time: bigint): boolean => (this.#assertReady(), this.#drained(serial, time));
    if (!await pollUntil(done, this.timeout)) throw this.#timedOut();
    if (this.#completed === this.#submitted) this.sweep();
  }

  /**
   * Runs `free` once the queue is idle. If the GPU is stuck, that is left to a later call, or to the
   * end of the process.
   */
  retire(free: () => void): void {
    this.#retired.push(free);
    this.sweep();
  }

  /** Frees what {@link Queue.retire} has had to leave, if it can be freed now. */
  sweep(): void {
    if (this.#recording || !this.#retired.length) return;
    try {
      this.#stalled = !this.#drained(this.#submitted, this.#stalled ? 0n : this.#nanoseconds);
      if (this.#stalled) return;
    } catch (error) {
      if (!(error instanceof DriverError)) throw error;
      // A lost device's work counts as done. After any other failure it may still be running.
      if (error.code !== VK.ERROR_DEVICE_LOST) return;
    }
    for (const each of this.#retired.splice(0)) each();
  }

  #assertReady(): void {
    if (this.#closed) throw new DisposedError("Cannot use VulkanDevice: it has been disposed");
    if (this.#recording) {
      throw new InteropError("Cannot use the VulkanDevice inside its submit() callback");
    }
  }

  #reached(lane: Lane, nanoseconds: bigint): boolean {
    if (!lane.serial) return true;
    const vk = this.#vk;
    const end = nanoseconds ? performance.now() + SPIN : 0;
    let result: number;
    do {
      result = vk.vkWaitForFences(this.#device, 1, lane.fence, 1, 0n);
    } while (result === VK.TIMEOUT && performance.now() < end);
    if (result === VK.TIMEOUT && nanoseconds) {
      result = vk.vkWaitForFences(this.#device, 1, lane.fence, 1, nanoseconds);
    }
    check("vkWaitForFences", result);
    if (result === VK.TIMEOUT) return false;
    // A fence also covers everything that was submitted before it.
    this.#completed = Math.max(this.#completed, lane.serial);
    if (this.#completed === this.#submitted) this.mayHang = this.waitsAhead = this.#stalled = false;
    check("vkResetFences", vk.vkResetFences(this.#device, 1, lane.fence));
    lane.serial = 0;
    return true;
  }

  /** Whether the first `serial` submissions are done within the time given. */
  #drained(serial: number, nanoseconds: bigint): boolean {
    if (this.#completed >= serial) return true;
    let lane = this.#lanes.find((each) => each.serial >= serial);
    if (!lane) {
      lane = this.#marker;
      if (!this.#reached(lane, nanoseconds)) return false;
      check("vkQueueSubmit", this.#vk.vkQueueSubmit(this.handle, 0, null, lane.fence[0]!));
      lane.serial = ++this.#submitted;
    }
    return this.#reached(lane, nanoseconds);
  }

  #timedOut(): DriverError {
    this.#stalled = true;
    return timeoutError("vkWaitForFences", VK.TIMEOUT, this.timeout);
  }

  [Symbol.dispose](): void {
    this.#closed = true;
    if (this.#exported) this.#vk.vkDestroySemaphore(this.#device, this.#exported, null);
    for (const { fence } of this.#lanes) this.#vk.vkDestroyFence(this.#device, fence[0]!, null);
    this.#vk.vkDestroyCommandPool(this.#device, this.#pool, null);
  }
}
