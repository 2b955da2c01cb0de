/* Adds, for each pixel of `overview`, how much of it one view from the lamp finds in shadow, and 1
 * if it faces the lamp. `seen` is the planes of that view.
 *
 * `to_lamp` takes this view's space to the lamp's pixels, with its depth in z. `lamp` is the size
 * of one of those at a depth of 1, 1 in perspective, and the pixels at its rim that belong to another.
 */

#define TOUCHING 1.0 /* Pixels of the lamp's view. */

/* A pixel of the lamp's view, and the nearness there. */
vec3 in_lamp(vec3 position)
{
  vec4 there = to_lamp * vec4(position, 1.0);
  return vec3(there.xy / there.w, lamp.y > 0.5 ? 1.0 / there.z : -there.z);
}

void main()
{
  vec2 size = vec2(textureSize(overview, 0));
  vec4 plane = texelFetch(overview, ivec2(v_uv * size), 0);
  vec3 position = from_pixel(v_uv, plane.x);
  vec3 right = from_pixel(v_uv + vec2(0.5 / size.x, 0.0), plane.x + 0.5 * plane.y) - position;
  vec3 up = from_pixel(v_uv + vec2(0.0, 0.5 / size.y), plane.x + 0.5 * plane.z) - position;
  vec3 normal = unit(cross(right, up));
  /* Stand as far off the surface as its cells may stray from it. */
  position += normal * (error_of(plane) + 0.05) * pixel_size(position);
  vec3 there = in_lamp(position);
  vec2 at = there.xy;
  vec3 tilt = cross(in_lamp(position + 4.0 * right) - there, in_lamp(position + 4.0 * up) - there);
  ivec2 extent = textureSize(seen, 0);
  bool inside = (lamp.y < 0.5 || there.z > 0.0) && all(greaterThanEqual(at, lamp.zz)) && all(lessThan(at, vec2(extent) - lamp.zz));
  float own = there.z;
  float per_pixel = lamp.x * (lamp.y > 0.5 ? own : 1.0);
  vec2 own_slope = clamp(-tilt.xy / (tilt.z * per_pixel + 1e-30), -20.0, 20.0);

  float dark = 0.0;
  int taps = inside && plane.x > -1e20 ? 16 : 0;
  for (int i = 0; i < taps; i++) {
    ivec2 pixel = ivec2(floor(at - 0.5)) + ivec2(i & 3, i >> 2) - 1;
    vec2 offset = at - vec2(pixel) - 0.5;
    vec4 other = texelFetch(seen, clamp(pixel, ivec2(0), extent - 1), 0);
    vec2 slope = other.yz / per_pixel;
    /* Beside a ridge one of the two planes overshoots, and beside a valley the other does. */
    float ahead = (max(other.x, -1e20) - own) / per_pixel + min(dot(slope, offset), dot(own_slope, offset));
    vec2 tent = max(1.0 - abs(offset) / 2.0, 0.0) / 2.0;
    float allowed = min((0.3 * TOUCHING + error_of(other)) * sqrt(1.0 + dot(slope, slope)), 40.0 * TOUCHING);
    dark += ahead > allowed ? tent.x * tent.y : 0.0;
  }
  bool faces = dot(normal, to_light(position)) > 0.03 && plane.x > -1e20;
  out_shadow = vec4(dark, faces && inside ? 1.0 : 0.0, 0.0, 1.0);
}
