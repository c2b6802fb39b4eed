import { Gpu } from "../../mod.ts";
Deno.test("x", () => {
  console.log(
    [...Deno.readDirSync("/dev")].map((e) => e.name).filter((n) => /video|dri|dma/.test(n)),
  );
  using gpu = Gpu.open();
  console.log(gpu.gl.info);
});
