/* The edges of cast shadows: where `shadows` is half dark, between pixels of one lit surface.
 *
 * `overview` and `owners` are the planes and sources of those same pixels. An entry is a square of
 * 4 x 4 cells between pixel centres, and `spans.w` is how many of them lie in a row.
 */

ivec2 shadow_cell(int entry, int bit)
{
  return 4 * ivec2(entry % spans.w, entry / spans.w) + ivec2(bit & 3, bit >> 2);
}

ivec2 shadow_corner(ivec2 cell, int corner)
{
  return min(cell + ivec2(((corner + 1) >> 1) & 1, (corner >> 1) & 1), textureSize(shadows, 0) - 1);
}

int shadow_candidates(int entry)
{
  int dark = 0;
  for (int i = 0; i < 25; i++) {
    ivec2 pixel = min(shadow_cell(entry, 0) + ivec2(i % 5, i / 5), textureSize(shadows, 0) - 1);
    dark |= (texelFetch(shadows, pixel, 0).x > 0.5 ? 1 : 0) << i;
  }
  int mixed = (dark ^ (dark >> 1)) | (dark ^ (dark >> 5)) | (dark ^ (dark >> 6));
  return (mixed & 15) | ((mixed >> 1) & 240) | ((mixed >> 2) & 3840) | ((mixed >> 3) & 61440);
}

Segment shadow_segment(int entry, int bit)
{
  ivec2 cell = shadow_cell(entry, bit);
  vec2 size = vec2(textureSize(shadows, 0));
  vec4 first = texelFetch(overview, shadow_corner(cell, 0), 0);
  int name = int(texelFetch(owners, shadow_corner(cell, 0), 0).x);
  Segment found = no_segment(first.x < -1e20 ? 0 : instance_named(name));
  bool is_sound = first.x > -1e20;
  int crossings = 0;
  for (int side = 0; side < 4; side++) {
    ivec2 a = shadow_corner(cell, side);
    ivec2 b = shadow_corner(cell, side + 1);
    vec2 dark_a = texelFetch(shadows, a, 0).xy;
    vec2 dark_b = texelFetch(shadows, b, 0).xy;
    vec4 plane = texelFetch(overview, a, 0);
    float other = texelFetch(overview, b, 0).x;
    vec3 start = from_pixel((vec2(a) + 0.5) / size, plane.x);
    float step_up = abs(other - plane.x - dot(plane.yz, vec2(b - a))) / (view.lens.x * (in_perspective() ? plane.x : 1.0));
    is_sound = is_sound && dark_a.y > 0.5 && step_up < 2.0 * view.lens.z / size.x;
    if ((dark_a.x > 0.5) != (dark_b.x > 0.5)) {
      found.a = found.b;
      found.b = mix(start, from_pixel((vec2(b) + 0.5) / size, other), (0.5 - dark_a.x) / (dark_b.x - dark_a.x));
      crossings++;
    }
  }
  bool wanted = record(found.instance, LINES).w >= 0.0 && is_on(selection_of(found.instance, 0), SHADOW);
  found.kind = wanted && is_sound && crossings == 2 ? SHADOW : -1;
  found.flags = IN_SIGHT;
  return found;
}
