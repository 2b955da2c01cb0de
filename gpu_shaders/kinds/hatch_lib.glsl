/* Hatching is where parallel planes, fixed to the undeformed object, cut its surface.
 *
 * The planes are nested by powers of two. Stripe k belongs to every spacing up to the greatest power
 * of two that divides k, so zooming only adds stripes between those that were there.
 *
 * Until hatch_comp.glsl gives it a weight, a segment's `along` is the gap between stripes of its
 * spacing, as a length at its depth, and `nudge.xy` is the light at its ends.
 */

#define MOST_STRIPES 8192.0 /* Of one family on one facet. */

struct Stripes {
  vec3 heights; /* Of the corners, in steps of the finest spacing that could show. */
  vec3 gap;     /* From one such stripe to the next, in view space. */
  int first;
  int count;
};

/* Slanted so that they cross each other on every side of a box, and wind round any limb. */
vec3 family_axis(int family)
{
  return family == 0 ? vec3(0.45, 0.35, 0.82) : family == 1 ? vec3(-0.55, 0.8, -0.22) : vec3(0.8, 0.15, -0.58);
}

/* At the corners, on the side that faces the eye. */
vec3 lights_on(Facet facet)
{
  vec3 a = facet.positions[0].xyz;
  float side = sign(dot(cross(facet.positions[1].xyz - a, facet.positions[2].xyz - a), to_eye(a)));
  vec3 values;
  for (int i = 0; i < 3; i++) {
    values[i] = side * dot(facet.normals[i].xyz, to_light(facet.positions[i].xyz));
  }
  return values;
}

Stripes stripes_on(Facet facet, int family)
{
  vec4 hatching = hatching_of(facet.instance);
  vec3 heights = across_corners(facet.rests, vec4(family_axis(family), 0.0));
  vec3 a = facet.positions[0].xyz;
  float size = pixel_size(a);
  vec3 u = (facet.positions[1].xyz - a) / size;
  vec3 v = (facet.positions[2].xyz - a) / size;
  vec3 normal = cross(u, v);
  float area = dot(normal, normal);
  vec3 slope = (cross(v, normal) * (heights.y - heights.x) + cross(normal, u) * (heights.z - heights.x)) / max(area, 1e-30) / size;

  /* No part of the facet that is in view is nearer than its corners, or than its plane. */
  float nearest = max(-max(a.z, max(facet.positions[1].z, facet.positions[2].z)), 0.7 * abs(dot(unit(normal), a)));
  float finest = DENSEST * hatching.x * pixel_size(vec3(0.0, 0.0, -nearest)) * length(slope);
  float low = min(heights.x, min(heights.y, heights.z));
  float high = max(heights.x, max(heights.y, heights.z));
  float reach = max(abs(low), abs(high));
  float spacing = exp2(ceil(log2(max(max(finest, (high - low) / MOST_STRIPES), max(reach * 1e-6, 1e-30)))));

  Stripes found;
  found.heights = heights / spacing;
  found.gap = slope * spacing / max(dot(slope, slope), 1e-30);
  found.first = int(ceil(low / spacing));
  bool wanted = is_on(selection_of(facet.instance, 0), HATCH) && area > 1e-8;
  found.count = wanted ? int(ceil(high / spacing)) - found.first : 0;
  return found;
}

Segment hatch_segment(Facet facet, int stripe)
{
  int family = 0;
  Stripes own = stripes_on(facet, 0);
  while (stripe >= own.count && family < HATCH_FAMILIES - 1) {
    stripe -= own.count;
    own = stripes_on(facet, ++family);
  }
  int number = own.first + stripe;
  mat4 ends = zeros(own.heights - float(number));
  Segment found = traced(facet, ends, HATCH);
  found.chain = float(-1 - family);

  /* The gap as it shows: across the stripe, and across the line of sight. */
  vec3 gap = own.gap * exp2(float(number == 0 ? 20 : findLSB(number)));
  vec3 direction = cross(cross(facet.positions[1].xyz - facet.positions[0].xyz, unit(facet.positions[2].xyz - facet.positions[0].xyz)), unit(gap));
  found.along = abs(vec2(dot(gap, unit(cross(unit(direction), to_eye(found.a)))), dot(gap, unit(cross(unit(direction), to_eye(found.b))))));
  vec2 light = (vec4(lights_on(facet), 0.0) * ends).xy;

  /* In perspective a long stripe is too close to its neighbours beyond some depth. */
  vec2 room = found.along - DENSEST * hatching_of(facet.instance).x * view.lens.x * (in_perspective() ? -vec2(found.a.z, found.b.z) : vec2(1.0));
  vec2 span = positive_span(room);
  found.nudge = vec3(light, 0.0);
  found = part_of(found, span.x, span.y);
  found.kind = span.x < span.y ? found.kind : -1;
  return found;
}
