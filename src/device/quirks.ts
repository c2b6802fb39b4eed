// Drivers that misbehave without reporting an error, and what the library does about each.

export interface Quirk {
  /** Matches the names of the devices that are known to have it. */
  readonly devices: RegExp;
  readonly effect: string;
  readonly evidence: string;
  readonly response: string;
}

export const QUIRKS = {
  ignoresOffset: {
    devices: /^(llvmpipe|softpipe|ANGLE)/,
    effect: "Storage at an offset other than 0 is placed at 0",
    evidence: "Two objects at different offsets of one allocation overwrite each other",
    response: "Refused. Probed where this library exported the memory, else known by name",
  },
  storageIsStub: {
    devices: /^ANGLE/,
    effect: "Storage for buffers and for 3D, array and multisample textures does nothing",
    evidence: "The call reports no error, and the object's size stays 0",
    response: "Refused. The size of every new object is read back",
  },
  storesBgraAsRgba: {
    devices: /^llvmpipe/,
    effect: "In some versions, a bgra8unorm texture is stored with red first",
    evidence: "In Mesa 25.0 under OpenGL ES, Vulkan reads red and blue swapped",
    response: "Refused. Every Mesa driver is asked how it has stored such a texture",
  },
  importFailsSilently: {
    devices: /^(llvmpipe|softpipe)/,
    effect: "A failed import reports no error, and closes the fd",
    evidence: "The null device is accepted, and a texture on it has a width of 0",
    response: "The fd is examined first, the driver gets a copy, and sizes are read back",
  },
  unmapsAtDelete: {
    devices: /^(llvmpipe|softpipe)/,
    effect: "Deleting a memory object unmaps it while drawing into it may be under way",
    evidence: "Mesa 22.3 crashes if a texture and its memory are deleted right after a long draw",
    response: "GL is finished before a memory object is deleted",
  },
  copiesOnHost: {
    devices: /^(llvmpipe|softpipe)/,
    effect: "An upload, copy or texture read waits for earlier drawing, with no time limit",
    evidence: "llvmpipe_flush_resource finishes every scene that uses the resource",
    response: "Earlier drawing is waited for first, within the timeout",
  },
  overreadsBuffers: {
    devices: /^llvmpipe/,
    effect: "A buffer needs 48 bytes of memory beyond its size",
    evidence: "llvmpipe_resource_from_memobj refuses memory without them, and may report no error",
    response: "Vulkan buffers are padded",
  },
  finishSkipsStagedWork: {
    devices: /^ANGLE/,
    effect: "A clear or an upload may be put off beyond glFinish, and is lost with its texture",
    evidence: "Vulkan reads the old texels after glClear and glFinish",
    response: "One texel is copied out of the texture, which flushes it",
  },
  mapsPastTheEnd: {
    devices: /SwiftShader/,
    effect: "Memory is mapped as far as the image needs, whatever the size of the file",
    evidence: "A short memfd is accepted by the import and by storage",
    response: "The file is measured, and the image's padded size is checked against it",
  },
  crashesOnForeignFd: {
    devices: /, DRM \d/,
    effect: "A failed import reports no error, and the first use of the object crashes",
    evidence: "Read in Mesa's source, not run: radeonsi dereferences the null that it has stored",
    response: "Only a dma-buf is taken as memory, and only a sync object as a semaphore",
  },
  linearUnlessDedicated: {
    devices: /, DRM \d/,
    effect: "Memory that is not dedicated is read as linear, whatever tiling is set",
    evidence: "Read in Mesa's source, not run: radeonsi finds the tiling in dedicated memory only",
    response: "Refused with optimal tiling",
  },
} as const satisfies Record<string, Quirk>;

const known: Map<string, ReadonlySet<string>> = new Map();

/** Whether the device called `deviceName` is known to have a quirk. */
export function hasQuirk(quirk: keyof typeof QUIRKS, deviceName: string): boolean {
  let names = known.get(deviceName);
  if (!names) {
    const found = Object.entries(QUIRKS).filter(([, { devices }]) => devices.test(deviceName));
    known.set(deviceName, names = new Set(found.map(([name]) => name)));
  }
  return names.has(quirk);
}
