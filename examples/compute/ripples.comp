#version 450
// glslangValidator -V ripples.comp -o ripples.spv
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) uniform writeonly image2D target;

void main() {
  uvec2 at = gl_GlobalInvocationID.xy;
  imageStore(target, ivec2(at), vec4(uvec4(at * 4u, (at.x * at.x + at.y * at.y) & 255u, 255u)) / 255.0);
}
