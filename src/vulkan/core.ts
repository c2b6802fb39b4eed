import { VK } from "../../ffi/generated/vulkan_constants.ts";
import { vkStructs } from "../../ffi/generated/vulkan_structs.ts";
import { cStringArray } from "../../ffi/strings.ts";
import { Struct } from "../../ffi/struct.ts";
import type { DeviceInfo } from "../device/devices.ts";
import { takeOver } from "../base/resource.ts";
import { Allocator } from "./allocator.ts";
import { created, functionsOf, type Instance, type Vk } from "../device/vulkan_instance.ts";
import type { PhysicalDevice } from "../device/physical_device.ts";
import type { Choice } from "./choice.ts";
import { Queue } from "./queue.ts";
import { Staging } from "./staging.ts";
import type { Transport } from "./transport.ts";

function sharesSemaphores(vk: Vk, { physical, extensions, transport }: Choice): boolean {
  if (!extensions.has(transport.semaphoreExtension)) return false;
  const wanted = new Struct(vkStructs.VkPhysicalDeviceExternalSemaphoreInfo, {
    handleType: transport.semaphoreBit,
  });
  const found = new Struct(vkStructs.VkExternalSemaphoreProperties);
  vk.vkGetPhysicalDeviceExternalSemaphoreProperties(physical.handle, wanted, found);
  const both = VK.EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT |
    VK.EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT;
  return (found.get("externalSemaphoreFeatures") & both) === both;
}

/** A logical device with its queue and staging memory: what every Vulkan object is made from. */
export class Core {
  readonly instance: Instance;
  readonly physical: PhysicalDevice;
  readonly info: DeviceInfo;
  readonly extensions: ReadonlySet<string>;
  readonly transport: Transport;
  readonly semaphores: boolean;
  readonly multisampleStorage: boolean;
  readonly vk: Vk;
  readonly device: bigint;
  readonly queue: Queue;
  readonly allocator: Allocator;
  readonly upload: Staging;
  readonly download: Staging;
  readonly #free: () => void;

  /** Takes over `stack`, which owns the instance. */
  constructor(stack: DisposableStack, instance: Instance, choice: Choice, timeout: number) {
    const { physical, transport, family } = choice;
    this.instance = instance;
    this.physical = physical;
    this.info = physical.info;
    this.extensions = choice.extensions;
    this.transport = transport;
    const vk: Vk = this.vk = functionsOf(
      instance.loader,
      (name) => vk.vkGetDeviceProcAddr(this.device, name),
    );
    this.semaphores = sharesSemaphores(vk, choice);

    const offered = new Struct(vkStructs.VkPhysicalDeviceFeatures);
    vk.vkGetPhysicalDeviceFeatures(physical.handle, offered);
    const shaderStorageImageMultisample = offered.get("shaderStorageImageMultisample");
    this.multisampleStorage = shaderStorageImageMultisample !== 0;
    const extensions = [
      transport.memoryExtension,
      ...(this.semaphores ? [transport.semaphoreExtension] : []),
    ];
    const info = new Struct(vkStructs.VkDeviceCreateInfo, {
      queueCreateInfoCount: 1,
      pQueueCreateInfos: new Struct(vkStructs.VkDeviceQueueCreateInfo, {
        queueFamilyIndex: family,
        queueCount: 1,
        pQueuePriorities: Float32Array.of(1),
      }),
      enabledExtensionCount: extensions.length,
      ppEnabledExtensionNames: cStringArray(extensions),
      pEnabledFeatures: new Struct(vkStructs.VkPhysicalDeviceFeatures, {
        shaderStorageImageMultisample,
      }),
    });
    this.device = created(
      "vkCreateDevice",
      (out) => vk.vkCreateDevice(physical.handle, info, null, out),
    );
    stack.defer(() => vk.vkDestroyDevice(this.device, null));
    this.queue = stack.use(new Queue(vk, this.device, family, timeout));
    this.allocator = new Allocator(vk, this.device, physical);
    this.upload = stack.use(new Staging(this, "upload"));
    this.download = stack.use(new Staging(this, "download"));
    this.#free = takeOver(stack);
  }

  close(): void {
    this.queue.retire(this.#free);
  }
}
