/* The lines that cross a facet: a section, a terminator, a suggestive contour, and hatching.
 * Its candidates are numbered in that order. */

vec3 heights(Facet facet)
{
  return across_corners(facet.positions, vec4(view.section.xyz, 0.0)) + view.section.w;
}

vec3 towards_light(Facet facet)
{
  vec3 values;
  for (int i = 0; i < 3; i++) {
    values[i] = dot(facet.normals[i].xyz, to_light(facet.positions[i].xyz));
  }
  return values;
}

/* The curvature towards the eye, on the side of the surface that faces it. */
vec3 radial_curvatures(Facet facet)
{
  return across_corners(facet.normals, vec4(0.0, 0.0, 0.0, 1.0));
}

/* From 0 where a suggestive contour is too faint to draw to 1 where it has its full width. */
vec3 suggestive_weights(Facet facet)
{
  float least = selection_of(facet.instance, 1).z;
  vec3 growth = across_corners(facet.rests, vec4(0.0, 0.0, 0.0, 1.0));
  return clamp((sqrt(max(growth, 0.0) / least) - 1.0) / 2.2, -1.0, 1.0);
}

/* A bit for each of the first three kinds. */
int crossing_kinds(Facet facet)
{
  vec4 selection = selection_of(facet.instance, 0);
  bool cut = is_on(selection, SECTION) && is_cut(facet.instance) && has_zeros(heights(facet));
  bool shadowed = is_on(selection, SHADOW) && has_zeros(towards_light(facet));
  bool suggests = is_on(selection, SUGGESTIVE) && has_zeros(radial_curvatures(facet)) &&
                  any(greaterThan(suggestive_weights(facet), vec3(0.0)));
  return (cut ? 1 : 0) | (shadowed ? 2 : 0) | (suggests ? 4 : 0);
}

int traced_candidates(Facet facet)
{
  bool is_traced = facet.instance >= 0;
  facet.instance = max(facet.instance, 0);
  int count = bitCount(crossing_kinds(facet));
#ifdef HATCHING
  for (int family = 0; family < HATCH_FAMILIES; family++) {
    count += stripes_on(facet, family).count;
  }
#endif
  return is_traced ? count : 0;
}

Segment traced_segment(Facet facet, int candidate)
{
  int kinds = crossing_kinds(facet);
  int stripe = candidate - bitCount(kinds);
  for (int i = 0; i < min(candidate, 3); i++) {
    kinds &= kinds - 1;
  }
#ifdef HATCHING
  if (stripe >= 0) {
    return hatch_segment(facet, stripe);
  }
#endif
  int which = findLSB(kinds);
  mat4 ends = zeros(which == 0 ? heights(facet) : which == 1 ? towards_light(facet) : radial_curvatures(facet));
  Segment found = traced(facet, ends, which == 0 ? SECTION : which == 1 ? SHADOW : SUGGESTIVE);
  found.weight *= which == 2 ? (vec4(suggestive_weights(facet), 0.0) * ends).xy : vec2(1.0);
  return found;
}
