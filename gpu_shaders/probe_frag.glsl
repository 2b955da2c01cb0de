/* Tests one segment per fragment against the depth, and writes a bit for each visible place.
 *
 * A segment is two texels: its ends in pixels, then their depths. `lens` is as in
 * instance_lib.glsl.
 */

#define BITS 16
#define BIAS 1.0 /* Pixels of depth that a line may lie under the drawn surface. */

float depth_at(int x, int y)
{
  return texelFetch(depths, ivec2(x, y), 0).x;
}

bool is_visible(vec2 pixel, float depth)
{
  ivec2 limit = textureSize(depths, 0) - 1;
  ivec2 low = clamp(ivec2(floor(pixel - 0.5)), ivec2(0), limit);
  ivec2 high = min(low + 1, limit);
  float farthest = max(max(depth_at(low.x, low.y), depth_at(high.x, low.y)),
                       max(depth_at(low.x, high.y), depth_at(high.x, high.y)));
  /* The last term allows for the rounding of the depth itself. */
  return depth - BIAS * lens.y * (lens.z > 0.5 ? depth : 1.0) - abs(depth) * 1e-6 <= farthest;
}

void main()
{
  int segment = int(gl_FragCoord.y) * range.x + int(gl_FragCoord.x);
  vec4 ends = texel(segments, 2 * min(segment, range.y - 1));
  vec2 depth = texel(segments, 2 * min(segment, range.y - 1) + 1).xy;
  int tests = clamp(int(ceil(1.5 * distance(ends.xy, ends.zw))), 1, BITS);
  int mask = 0;
  for (int i = 0; i < tests; i++) {
    /* Places are even in space, as the bits are read, and so not quite even on screen. */
    float t = (float(i) + 0.5) / float(tests);
    float here = mix(depth.x, depth.y, t);
    if (is_visible(mix(ends.xy, ends.zw, lens.z > 0.5 ? t * depth.y / here : t), here)) {
      mask |= (1 << ((i + 1) * BITS / tests)) - (1 << (i * BITS / tests));
    }
  }
  out_mask = float(mask);
}
