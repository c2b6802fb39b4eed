// From start to the first shared image, used by both APIs.
import { Gpu } from "../mod.ts";

using gpu = Gpu.open(JSON.parse(Deno.args[0]));
using image = gpu.createImage({ width: 64, height: 64, format: "rgba8unorm" });
const size = { width: 1, height: 1 } as const;
image.write(Uint8Array.of(1, 2, 3, 4), size);
image.withGL((texture) => texture.write(texture.read(size), { ...size, x: 1 }));
if (image.read({ ...size, x: 1 }).join() !== "1,2,3,4") throw new Error("Wrong bytes");
