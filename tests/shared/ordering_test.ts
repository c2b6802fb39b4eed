import { spy } from "../support/spy.ts";
import { GL } from "../../mod.ts";
import { internal } from "../../src/base/resource.ts";
import { assertBytes, noise, RGBA, RGBA_SIZE } from "../support/data.ts";
import { onEachStack, SEMAPHORES, STACKS, ZINK } from "../support/stacks.ts";
import { keepBusy } from "../support/raw_vulkan.ts";

onEachStack("GL's write and read come after Vulkan's slow work, in order", (gpu) => {
  using image = gpu.createImage(RGBA);
  const busy = keepBusy(gpu.vulkan, 10);
  for (const step of [(texture) => assertBytes(texture.read(), noise(RGBA_SIZE)), () => {}]) {
    gpu.vulkan.submit(busy);
    image.write(noise(RGBA_SIZE));
    image.withGL((texture) => (step(texture), texture.write(noise(RGBA_SIZE, 2))));
    assertBytes(image.read(), noise(RGBA_SIZE, 2));
  }
});

onEachStack("a read comes after a slow draw, though zink passes a fence too soon", (gpu) => {
  using image = gpu.createImage({ ...RGBA, width: 1024, height: 1024 });
  using slow = gpu.gl.createShader(`uniform int turns; out vec4 color;
    void main() { float x = 0.0; for (int i = 0; i < turns; i++) x = sin(x + gl_FragCoord.x); color = vec4(x + 2.0); }`);
  image.withGL((texture) => slow.draw(texture, { turns: 200 }));
  let asked = 0;
  const early = (name) => name === "glClientWaitSync" && !asked++ && { value: GL.ALREADY_SIGNALED };
  assertBytes(spy.during(early, () => image.read()), new Uint8Array(4 << 20).fill(255));
}, { stacks: ZINK === "lavapipe" ? STACKS : [] });

const GUESSES = { "always": () => true, "never": () => false, "at random": (byte) => byte < 100 };

for (const [name, guess] of Object.entries(GUESSES)) {
  onEachStack(`the order holds if a submission is ${name} guessed to be the last`, (gpu) => {
    const dice = noise(4096).values();
    gpu[internal].ordering.guess = {
      isLast: () => guess(dice.next().value),
      submitted() {},
      roundEnded() {},
    };
    using image = gpu.createImage(RGBA);
    const busy = keepBusy(gpu.vulkan, 1);
    let held = new Uint8Array(RGBA_SIZE);
    noise(120, 7).forEach((byte, seed) => {
      if (byte & 8) gpu.vulkan.submit(busy);
      const step = (half) =>
        byte & 1 ? assertBytes(half.read(), held) : half.write(held = noise(RGBA_SIZE, seed));
      if (byte & 2) image.withGL(step);
      else step(image);
    });
  }, { needs: SEMAPHORES });
}
