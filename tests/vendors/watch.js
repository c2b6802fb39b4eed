// The layouts that a machine's GL and Vulkan drivers compute.
import { Gpu } from "../../mod.ts";
import { validationMessages } from "../support/validation.ts";
import { GPUS } from "./machines.ts";
import assert from "node:assert/strict";

export const [NAME] = Deno.env.get("BENCH_GPUS").split(",");
export const { driver: KERNEL } = GPUS[NAME];
const DIRECTORY = Deno.env.get("BENCH_DIR");

const fn = (result, ...parameters) => ({ parameters, result });
const watch = Deno.dlopen(`${DIRECTORY}/watch.so`, {
  prints_begin: fn("void"),
  prints_end: fn("pointer"),
  surfaces_begin: fn("void"),
  surfaces_end: fn("void", "u32", "u32"),
}).symbols;
const kernel = Deno.dlopen(`${DIRECTORY}/kernel.so`, { kernel_refusals: fn("i32") }).symbols;

/** What makes each vendor's drivers print their layouts. Intel's are found in memory. */
const PRINTING = {
  amdgpu: { AMD_DEBUG: "tex", RADV_DEBUG: "img" },
  nouveau: { VK_ADD_LAYER_PATH: DIRECTORY, VK_INSTANCE_LAYERS: "VK_LAYER_watch" },
};

/** Runs `body`, and returns its result and what the drivers printed. */
export function printed(body, { width = 0, height = 1 } = {}) {
  watch.prints_begin();
  if (width && KERNEL === "i915") watch.surfaces_begin();
  let result, text;
  try {
    result = body();
  } finally {
    watch.surfaces_end(width, height);
    text = Deno.UnsafePointerView.getCString(watch.prints_end());
  }
  return [result, text];
}

/** Keeps of an AMD driver's lines what says where texels lie. */
function amdLayout(block) {
  const lines = block.match(/^ +(Surf|Layout|Stencil|StencilLayout|FMask):.*/gm) ?? [];
  return lines.map((line) => line.trim().replace(/,? (flags|scanout)=\w+/, ""));
}

/** On Polaris, RADV leaves the bank fields of a surface at 0 unless its mode uses them. */
function withoutUnusedBanks({ vulkan, gl }) {
  const banks = /, (bankw|bankh|nbanks|mtilea|tilesplit)=\d+/g;
  const strip = (lines) =>
    lines.map((line) => line.replace(banks, "").replace(/tilesplit=\d+/, ""));
  return vulkan.some((line) => /bankw=0/.test(line))
    ? { vulkan: strip(vulkan), gl: strip(gl) }
    : { vulkan, gl };
}

/** The layouts of the last image of this width, as lines for each API. */
export function layoutsIn(text, { width }) {
  if (KERNEL !== "amdgpu") {
    const lines = (api) =>
      Array.from(text.matchAll(new RegExp(`^${api}: (.*)`, "gm")), ([, line]) => line);
    return { vulkan: lines("vulkan").sort(), gl: lines("gl").sort() };
  }
  const last = (title) =>
    amdLayout(
      text.split(/^(?=Image:|Texture:)/m).findLast((each) =>
        each.startsWith(title) && new RegExp(`(width|npix_x)=${width},`).test(each)
      ) ?? "",
    );
  return withoutUnusedBanks({ vulkan: last("Image:"), gl: last("Texture:") });
}

/** No byte moves here, so nothing can be verified. */
export const OPTIONS = { validation: true, verify: false };

/** A test on this machine's GPU. It fails on any validation message, and on what the kernel refuses. */
export function onGpu(name, body, { watched = false } = {}) {
  Deno.test(`${name} [${NAME}]`, async () => {
    const refusals = kernel.kernel_refusals();
    const variables = Object.entries(watched && PRINTING[KERNEL] || {});
    for (const [key, value] of variables) Deno.env.set(key, value);
    try {
      using gpu = printed(() => Gpu.open(OPTIONS))[0];
      assert(!gpu.gl.info.software);
      await body(gpu);
    } finally {
      for (const [key] of variables) Deno.env.delete(key);
    }
    assert.equal(validationMessages(), "");
    assert.equal(kernel.kernel_refusals(), refusals);
  });
}
