import { VK } from "../../ffi/generated/vulkan_constants.ts";
import { vkStructs } from "../../ffi/generated/vulkan_structs.ts";
import { Struct } from "../../ffi/struct.ts";

import { UnsupportedError } from "../base/errors.ts";
import { optionsOf } from "../base/fields.ts";
import type { FdHandle } from "../handle/fd_handle.ts";
import type { Handle } from "../handle/handle.ts";
import { SignalLedger } from "../handle/origin.ts";
import { ledgerFor, type Source } from "../handle/source.ts";
import { type Layout, layoutPairs } from "../image/layouts.ts";
import { alive, Resource, takeOver } from "../base/resource.ts";
import type { Core } from "./core.ts";
import { VulkanImage } from "./image.ts";
import type { ImageObject } from "./image_object.ts";
import { created } from "../device/vulkan_instance.ts";
import { usable } from "./shared_object.ts";
import { type Exporter, requireTransport } from "./transport.ts";

/** What changes hands with a Vulkan wait or signal. Buffers need no mention. */
export interface VulkanSemaphoreOptions {
  /** For a wait, the layout that each is in; for a signal, the layout to leave it in. */
  readonly images?: readonly (readonly [VulkanImage, Layout])[];
}

const ATTACHMENT_USAGE: Readonly<Record<"color" | "depth", number>> = {
  color: VK.IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
  depth: VK.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
};

/** A binary Vulkan semaphore that can be shared. Each signal must be taken by exactly one wait. */
export class VulkanSemaphore extends Resource {
  readonly #core: Core;
  readonly #handle: bigint;
  readonly #ledger: SignalLedger;
  readonly #exporter: Exporter | undefined;

  /** @ignore */
  constructor(device: Resource, core: Core, source: Source | undefined, label: string | undefined) {
    const { vk, transport, info } = core;
    if (!core.semaphores) {
      throw new UnsupportedError(
        `Cannot share a semaphore: ${info.name} ${
          core.extensions.has(transport.semaphoreExtension)
            ? "shares none, though it lists"
            : "lacks"
        } ${transport.semaphoreExtension}. Ask sharesSemaphores first, and synchronise with finish() instead`,
      );
    }
    if (source) requireTransport(transport, source);
    const ledger = source ? ledgerFor(source, info) : new SignalLedger(true);
    using stack = new DisposableStack();
    const create = new Struct(vkStructs.VkSemaphoreCreateInfo, {
      pNext: source ? null : new Struct(vkStructs.VkExportSemaphoreCreateInfo, {
        handleTypes: transport.semaphoreBit,
      }),
    });
    const handle = created(
      "vkCreateSemaphore",
      (out) => vk.vkCreateSemaphore(core.device, create, null, out),
    );
    stack.defer(() => vk.vkDestroySemaphore(core.device, handle, null));
    source?.lend(
      { use: "semaphore", size: 0, importer: info },
      (raw) => transport.importSemaphore(vk, core.device, handle, raw),
    );
    const exporter = source
      ? undefined
      : stack.use(transport.exporter(vk, core.device, "semaphore", handle));
    const free = takeOver(stack);
    super("VulkanSemaphore", label, () => core.queue.retire(free), [device]);
    this.#core = core;
    this.#handle = handle;
    this.#ledger = ledger;
    this.#exporter = exporter;
  }

  /** Its `VkSemaphore`. Once it has been read, waits are no longer checked against signals. */
  get handle(): bigint {
    alive(this).#ledger.escape();
    return this.#handle;
  }

  /** Returns a new handle to it, as {@link VulkanImage.export} does. */
  export<H extends Handle = FdHandle>(): H {
    const exporter = alive(this).#exporter;
    if (!exporter) {
      throw new UnsupportedError(
        `Cannot export ${this}: it was imported. Clone the handle before importing it`,
      );
    }
    const { deviceUUIDs: [deviceUUID], driverUUID } = this.#core.info;
    return exporter.export(this.label, {
      use: "semaphore",
      deviceUUID,
      driverUUID,
      ledger: this.#ledger,
    }) as H;
  }

  /** Makes later Vulkan work wait for the signal, which must have been submitted already. */
  wait(options: VulkanSemaphoreOptions = {}): void {
    const images = this.#images(options);
    this.#ledger.record("wait", this, () => this.#core.queue.submit(undefined, this.#handle));
    for (const [image, layout] of images) image.layout = layout;
  }

  /** Signals once the Vulkan work so far is done. */
  signal(options: VulkanSemaphoreOptions = {}): void {
    const { queue } = this.#core;
    const moving = this.#images(options).filter(([image, layout]) =>
      layout !== image.layout && layout !== VK.IMAGE_LAYOUT_UNDEFINED
    );
    this.#ledger.record("signal", this, () => {
      if (moving.length) {
        queue.record(queue.general, undefined, (commandBuffer) => {
          for (const [image, layout] of moving) {
            image.acquire(commandBuffer);
            image.release(commandBuffer, layout);
          }
        });
      }
      queue.submit(moving.length ? queue.general : undefined, undefined, this.#handle);
    });
    for (const [image, layout] of moving) image.layout = layout;
  }

  #images(options: VulkanSemaphoreOptions): [ImageObject, number][] {
    const pairs = layoutPairs("images", optionsOf(options, ["images"]).images ?? [], VulkanImage);
    const core = alive(this).#core;
    return pairs.map(([image, layout]) => {
      const object = usable(image, "change", core);
      if (layout.attachment && !(object.usage & ATTACHMENT_USAGE[layout.attachment])) {
        throw new UnsupportedError(
          `Cannot put ${image} in an attachment layout: it cannot be rendered to. Use "general"`,
        );
      }
      return [object, layout.vulkan];
    });
  }
}
