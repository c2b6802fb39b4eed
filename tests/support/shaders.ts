// Shaders that several tests use.

export const COPY = `
  uniform sampler2D source;
  out vec4 color;
  void main() { color = texelFetch(source, ivec2(gl_FragCoord.xy), 0); }`;

/** Fills with `value`, slowly. The loop cannot be folded, and its result makes no difference. */
export const SLOW = `
  uniform float value;
  out vec4 color;
  void main() {
    float x = gl_FragCoord.x;
    for (int round = 0; round < 30000; round++) x = sin(x) + value;
    color = vec4(x > 9.0 ? 0.0 : value);
  }`;
