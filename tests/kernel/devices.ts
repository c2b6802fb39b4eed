// The kernel's own makers of dma-bufs and fences.
import assert from "node:assert/strict";
import { FdHandle } from "../../mod.ts";
import { c, memfd, openFd } from "../support/system.ts";

const UDMABUF_CREATE = 0x40187542;
const PRIME_FD_TO_HANDLE = 0xC00C642E;
const VGEM_FENCE_ATTACH = 0xC0106441;
const VGEM_FENCE_SIGNAL = 0x40086442;
const DMA_BUF_EXPORT_SYNC_FILE = 0xC0086202;

function ioctl(handle, request, ...words) {
  const data = Int32Array.from(words);
  const result = c.ioctl(handle.fd, request, data);
  assert(result >= 0, `The ioctl ${request.toString(16)} failed`);
  return { result, data };
}

/** A dma-buf that starts with `bytes`, and the memfd that has its pages. For `using`. */
export function udmabuf(bytes) {
  const size = Math.ceil(bytes.length / 4096) * 4096;
  const pages = memfd(size, { bytes });
  using device = FdHandle.adopt(openFd("/dev/udmabuf"));
  const handle = FdHandle.adopt(ioctl(device, UDMABUF_CREATE, pages.fd, 1, 0, 0, size, 0).result);
  return {
    handle,
    read(length) {
      const found = new Uint8Array(length);
      c.pread(pages.fd, found, length, 0);
      return found;
    },
    [Symbol.dispose]: () => (handle.dispose(), pages.dispose()),
  };
}

/** Puts a fence on a dma-buf, as a device that reads or writes it would. It lasts 10 s at most. */
export function fenceOn(handle, access) {
  const vgem = FdHandle.adopt(openFd("/dev/dri/renderD128"));
  const [buffer] = ioctl(vgem, PRIME_FD_TO_HANDLE, 0, 0, handle.fd).data;
  const [, , fence] = ioctl(vgem, VGEM_FENCE_ATTACH, buffer, Number(access === "write"), 0, 0).data;
  return {
    syncFile: () => FdHandle.adopt(ioctl(handle, DMA_BUF_EXPORT_SYNC_FILE, 3, -1).data[1]),
    signal: () => void ioctl(vgem, VGEM_FENCE_SIGNAL, fence, 0),
    [Symbol.dispose]: () => vgem.dispose(),
  };
}
