// deno task demo [in.jpg [out.png]]
// Vulkan uploads a picture, a GL shader filters it in shared memory, and Vulkan reads it back.
import { join } from "node:path";
import { openGpu } from "../cli/drivers.ts";
import { type Picture, readPicture, writePicture } from "../media/pictures.ts";

const USAGE: string = "Usage: deno task demo [in.jpg [out.png]]";

/** Flattens the colours and inks the edges. */
const CARTOON: string = `
  in vec2 uv;
  uniform sampler2D source;
  out vec4 color;

  vec3 at(int x, int y) {
    return texture(source, uv + vec2(x, y) / vec2(textureSize(source, 0))).rgb;
  }

  void main() {
    vec3 across = at(1, -1) + 2.0 * at(1, 0) + at(1, 1) - at(-1, -1) - 2.0 * at(-1, 0) - at(-1, 1);
    vec3 down = at(-1, 1) + 2.0 * at(0, 1) + at(1, 1) - at(-1, -1) - 2.0 * at(0, -1) - at(1, -1);
    float edge = smoothstep(0.25, 0.7, sqrt(dot(across, across) + dot(down, down)));
    color = vec4(round(at(0, 0) * 7.0) / 7.0 * (1.0 - edge), texture(source, uv).a);
  }`;

/** A sunset over three ranges of hills. */
function landscape(width: number, height: number): Picture {
  const pixels = new Uint8Array(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [u, v] = [x / height, y / height];
      let color = [60 + 300 * v, 80 + 130 * v, 200 - 150 * v];
      if (Math.hypot(u - 1.2, v - 0.36) < 0.17) color = [255, 240 - 60 * v, 130];
      for (let hill = 0; hill < 3; hill++) {
        const ridge = 0.55 + 0.14 * hill + 0.07 * Math.sin(u * (5 - hill) + hill * 2) +
          0.02 * Math.sin(u * 17 + hill);
        if (v > ridge) {
          color = [130 - 50 * hill, 90 + 25 * hill + 150 * (v - ridge), 150 - 40 * hill];
        }
      }
      pixels.set([...color.map((value) => Math.min(value, 255)), 255], (y * width + x) * 4);
    }
  }
  return { width, height, format: "rgba8unorm", data: pixels };
}

async function main([input, output = "demo.png", ...extra]: string[]): Promise<void> {
  if (input === "--help" || input === "-h") return console.log(USAGE);
  if (extra.length || input?.startsWith("--")) {
    console.error(USAGE);
    Deno.exit(2);
  }

  const { width, height, format, data } = input ? await readPicture(input) : landscape(640, 360);

  using gpu = await openGpu();
  console.log(`GL      ${gpu.gl.info.name}, ${gpu.gl.info.version}`);
  console.log(`Vulkan  ${gpu.vulkan.info.name}, ${gpu.vulkan.info.version}`);
  console.log(`Sync    ${gpu.sync}`);

  using source = gpu.createImage({ width, height, format });
  using result = gpu.createImage({ width, height, format });
  using cartoon = gpu.gl.createShader(CARTOON);
  source.write(data);
  gpu.withGL([source, result], ([source, result]) => cartoon.draw(result, { source }));
  await writePicture(output, { width, height, format, data: result.read() });
  console.log(`Wrote   ${JSON.stringify(output)} (${width}x${height})`);
}

// A task runs in the project's directory, but paths are meant from where it was started.
if (import.meta.dirname === join(Deno.cwd(), "examples")) {
  Deno.chdir(Deno.env.get("INIT_CWD") ?? ".");
}
await main(Deno.args).catch((error: Error) => {
  console.error(error.message);
  Deno.exit(1);
});
