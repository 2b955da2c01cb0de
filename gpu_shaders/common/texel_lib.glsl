/* Data textures are flat arrays of vec4, folded into rows of 4096. */

ivec2 folded(int index)
{
  return ivec2(index & 4095, index >> 12);
}

vec4 texel(sampler2D data, int index)
{
  return texelFetch(data, folded(index), 0);
}

/* A block of the heap starts at a multiple of four, which lets a float hold its address. */
int address(float stored)
{
  return int(stored) << 2;
}

/* Normalise without making a NaN of the zero vector. */
vec3 unit(vec3 v)
{
  float largest = max(max(abs(v.x), abs(v.y)), abs(v.z));
  return largest > 1e-30 ? normalize(v * (1.0 / largest)) : vec3(0.0);
}

/* A loop that tests at the bottom too: `WHILE(a) { ... } AGAIN(a);`, with the same test twice.
 *
 * Mesa's software renderers run a plain loop's body once more after the last lane has left, which
 * doubles a short one. They spoil what an early lane takes out of a bare do-while.
 */
#define WHILE(test) do { if (test)
#define AGAIN(test) } while (test)

/* The loop of a compute pass. Only the GPU may know `count`, so threads share out the work. */
#define EACH(index, count) int index = int(gl_GlobalInvocationID.x); WHILE(index < count)
#define NEXT(index, count) AGAIN((index += threads) < count)
