// A picture of its own for each frame index.
import { assertBytes } from "../support/data.ts";

export const SMALL = { width: 67, height: 35, format: "rgba8unorm" };

export function pattern({ width, height }, index) {
  const bytes = new Uint8Array(width * height * 4);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      bytes[at++] = x + index;
      bytes[at++] = y + (index >> 8);
      bytes[at++] = x * y + index * 7;
      bytes[at++] = index * 3;
    }
  }
  return bytes;
}

const SHADER = `uniform int index; out vec4 color;
  void main() {
    ivec2 p = ivec2(gl_FragCoord.xy);
    color = vec4(ivec4(p.x + index, p.y + (index >> 8), p.x * p.y + index * 7, index * 3) & 255) / 255.0;
  }`;

/** A function that sends the next `count` frames. Two in three are drawn, which drivers do later. */
export function painter(gpu, sender) {
  const shader = gpu.gl.createShader(SHADER);
  let next = 0;
  const draw = (texture, index) =>
    index % 3 ? shader.draw(texture, { index }) : texture.write(pattern(texture, index));
  return async (count = 1, options = {}) => {
    while (count-- > 0) await sender.send((texture) => draw(texture, next++), options);
  };
}

/** Checks every byte of `frame`, and returns its index. */
export function checked(frame) {
  assertBytes(frame.read(), pattern(frame, frame.index), `The bytes of frame ${frame.index}`);
  return frame.index;
}

/** The index of the next frame, which is checked and disposed. */
export async function nextIndex(receiver) {
  using frame = await receiver.receive();
  return checked(frame);
}

/** The indices of all frames to the end of the stream, each checked. */
export async function remaining(receiver) {
  const indices = [];
  for await (using frame of receiver) indices.push(checked(frame));
  return indices;
}

export const range = (count, from = 0) => Array.from({ length: count }, (_, at) => from + at);
