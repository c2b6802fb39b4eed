// What each of an instance's devices is and offers, and the choice among them.
import { VK } from "../../ffi/generated/vulkan_constants.ts";
import { vkStructs } from "../../ffi/generated/vulkan_structs.ts";
import { decodeCString } from "../../ffi/strings.ts";
import { Struct, type StructLayout } from "../../ffi/struct.ts";
import {
  describeDevice,
  type DeviceInfo,
  type DeviceOptions,
  formatId,
  isChosen,
  matchDevices,
} from "../device/devices.ts";
import { DRIVER_FILES } from "../device/driver_files.ts";
import { show, UnsupportedError } from "../base/errors.ts";
import { API_VERSION, check, type Instance, type Vk } from "./instance.ts";
import { type Transport, TRANSPORTS } from "./transport.ts";

const BEST_FIRST: readonly number[] = [
  VK.PHYSICAL_DEVICE_TYPE_DISCRETE_GPU,
  VK.PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU,
  VK.PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU,
  VK.PHYSICAL_DEVICE_TYPE_OTHER,
  VK.PHYSICAL_DEVICE_TYPE_CPU,
];

type Count = Uint32Array<ArrayBuffer>;

/** The elements that a command which is called twice, for the count and for the data, returns. */
function enumerate(
  size: number,
  call: (count: Count, array: Uint8Array<ArrayBuffer> | null) => void,
): Uint8Array<ArrayBuffer> {
  const count = new Uint32Array(1);
  call(count, null);
  const array = new Uint8Array(count[0] * size);
  if (count[0]) call(count, array);
  return array.subarray(0, count[0] * size);
}

function structsIn<L extends StructLayout>(layout: L, array: Uint8Array): Struct<L>[] {
  return Array.from(
    { length: array.length / layout.size },
    (_, at) => Struct.element(layout, array, at),
  );
}

export interface MemoryType {
  readonly flags: number;
  readonly heapSize: number;
}

export class PhysicalDevice {
  readonly handle: bigint;
  readonly info: DeviceInfo;
  readonly rank: number;
  readonly modern: boolean;
  readonly maxAllocations: number;
  readonly maxAllocationSize: number;
  readonly #vk: Vk;

  constructor(vk: Vk, handle: bigint) {
    this.#vk = vk;
    this.handle = handle;
    const basic = new Struct(vkStructs.VkPhysicalDeviceProperties);
    vk.vkGetPhysicalDeviceProperties(handle, basic);
    const version = basic.get("apiVersion");
    const limits = new Struct(vkStructs.VkPhysicalDeviceMaintenance3Properties);
    const ids = new Struct(vkStructs.VkPhysicalDeviceIDProperties, { pNext: limits });
    this.modern = version >= API_VERSION;
    if (this.modern) {
      vk.vkGetPhysicalDeviceProperties2(
        handle,
        new Struct(vkStructs.VkPhysicalDeviceProperties2, { pNext: ids }),
      );
    }
    const uuid = formatId(ids.get("deviceUUID"));
    this.rank = BEST_FIRST.indexOf(basic.get("deviceType"));
    this.maxAllocations = basic.get("limits.maxMemoryAllocationCount");
    this.maxAllocationSize = Number(limits.get("maxMemoryAllocationSize"));
    this.info = Object.freeze({
      name: decodeCString(basic.get("deviceName")),
      version: `Vulkan ${version >>> 22}.${version >>> 12 & 0x3FF}.${version & 0xFFF}`,
      software: basic.get("deviceType") === VK.PHYSICAL_DEVICE_TYPE_CPU,
      deviceUUIDs: uuid ? [uuid] : [],
      driverUUID: formatId(ids.get("driverUUID")),
      ...(ids.get("deviceLUIDValid")
        ? { luid: formatId(ids.get("deviceLUID")), nodeMask: ids.get("deviceNodeMask") }
        : {}),
    });
  }

  extensions(): Set<string> {
    const layout = vkStructs.VkExtensionProperties;
    const array = enumerate(
      layout.size,
      (count, array) =>
        check(
          "vkEnumerateDeviceExtensionProperties",
          this.#vk.vkEnumerateDeviceExtensionProperties(this.handle, null, count, array),
        ),
    );
    return new Set(
      structsIn(layout, array).map((each) => decodeCString(each.get("extensionName"))),
    );
  }

  /** A family that can clear, copy and own every kind of image, or -1. */
  graphicsFamily(): number {
    const layout = vkStructs.VkQueueFamilyProperties;
    const array = enumerate(
      layout.size,
      (count, array) =>
        this.#vk.vkGetPhysicalDeviceQueueFamilyProperties(this.handle, count, array),
    );
    return structsIn(layout, array).findIndex((each) =>
      each.get("queueFlags") & VK.QUEUE_GRAPHICS_BIT
    );
  }

  memoryTypes(): MemoryType[] {
    const memory = new Struct(vkStructs.VkPhysicalDeviceMemoryProperties);
    this.#vk.vkGetPhysicalDeviceMemoryProperties(this.handle, memory);
    return Array.from({ length: memory.get("memoryTypeCount") }, (_, index) => {
      const type = Struct.element(vkStructs.VkMemoryType, memory.get("memoryTypes"), index);
      const heap = Struct.element(
        vkStructs.VkMemoryHeap,
        memory.get("memoryHeaps"),
        type.get("heapIndex"),
      );
      return { flags: type.get("propertyFlags"), heapSize: Number(heap.get("size")) };
    });
  }
}

/** The instance's devices, best first. */
export function physicalDevices({ vk, handle }: Instance): PhysicalDevice[] {
  const array = enumerate(8, (count, array) => {
    const result = vk.vkEnumeratePhysicalDevices(handle, count, array);
    // The loader's answer when drivers are installed and none finds a device.
    if (result === VK.ERROR_INITIALIZATION_FAILED) count[0] = 0;
    else check("vkEnumeratePhysicalDevices", result);
  });
  return Array.from(
    new BigUint64Array(array.buffer, 0, array.length / 8),
    (each) => new PhysicalDevice(vk, each),
  )
    .sort((a, b) => a.rank - b.rank);
}

/** A device that can share memory, and how it does. */
export interface Choice {
  readonly physical: PhysicalDevice;
  readonly extensions: ReadonlySet<string>;
  readonly transport: Transport;
  readonly family: number;
}

export function chooseDevice(
  instance: Instance,
  device: DeviceOptions["device"],
  matching: DeviceInfo | undefined,
): Choice {
  const all = physicalDevices(instance);
  const describe = (devices: PhysicalDevice[]): string =>
    devices.map((each) => describeDevice(each.info)).join(", ");
  if (!all.length) {
    throw new UnsupportedError(`Cannot open Vulkan: it has no device. ${DRIVER_FILES.remedy}`);
  }
  const chosen = all.filter((each, index) => isChosen(device, each.info, index));
  if (!chosen.length) {
    throw new UnsupportedError(
      `Cannot find the Vulkan device ${show(device)}. Choose from: ${describe(all)}`,
    );
  }
  const matched = matching ? matchDevices(matching, chosen) : chosen;
  if (!matched.length) {
    throw new UnsupportedError(
      `Cannot pair GL on ${describeDevice(matching!)} with Vulkan on ${describe(chosen)}: ` +
        "they are not the same device and driver. Install the Vulkan driver that belongs to the " +
        "GL one, or choose another device",
    );
  }
  for (const physical of matched.filter((each) => each.modern)) {
    const extensions = physical.extensions();
    const transport = TRANSPORTS.find((each) => extensions.has(each.memoryExtension));
    const family = physical.graphicsFamily();
    if (transport && family >= 0) return { physical, extensions, transport, family };
  }
  throw new UnsupportedError(
    `Cannot share memory on ${describe(matched)}: that needs Vulkan 1.1, a graphics queue and ` +
      `${TRANSPORTS.map((each) => each.memoryExtension).join(" or ")}. Update the driver`,
  );
}
