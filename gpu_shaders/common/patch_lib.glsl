/* The evaluation of every surface: a weighted sum of control points.
 *
 * A block of points holds one texel per control point, with its rational weight in w. A block of
 * tables holds:
 *   - a header per patch;
 *   - each patch's control point indices, four to a texel;
 *   - each patch type's basis. Per sample and four control points there are three texels: the
 *     weights of the value, of its derivative along u, and along v.
 */

struct Header {
  int controls; /* Where the indices start. */
  int basis;    /* Where the type's weights start. */
  int quads;    /* Control points, in fours. */
  int steps;    /* The table has 2^steps + 1 samples along a side. */
};

struct Limit {
  vec3 value;
  vec3 du;
  vec3 dv;
};

Header read_header(int tables, int patch_index)
{
  /* Addresses can pass 2^24, so each is stored as a row and a column. */
  ivec4 stored = ivec4(texel(heap, tables + patch_index));
  Header header;
  header.controls = tables + (stored.y << 12) + (stored.x & 4095);
  header.basis = tables + (stored.w << 12) + (stored.z & 4095);
  header.steps = stored.x >> 12;
  header.quads = stored.z >> 12;
  return header;
}

int sample_index(Header header, ivec2 ij)
{
  return ij.y * ((1 << header.steps) + 1) + ij.x;
}

/* Four control points, weighted and relative to the patch's first, which keeps small ones precise. */
struct Controls {
  mat4 points;
  vec3 origin;
};

/* `origin` is that of the quad before. */
Controls read_controls(int points, Header header, int quad, vec3 origin)
{
  ivec4 indices = ivec4(texel(heap, header.controls + quad));
  vec4 a = texel(heap, points + indices.x);
  vec4 b = texel(heap, points + indices.y);
  vec4 c = texel(heap, points + indices.z);
  vec4 d = texel(heap, points + indices.w);
  Controls found;
  found.origin = quad == 0 ? a.xyz : origin;
  found.points = mat4(vec4(a.xyz - found.origin, 1.0) * a.w,
                      vec4(b.xyz - found.origin, 1.0) * b.w,
                      vec4(c.xyz - found.origin, 1.0) * c.w,
                      vec4(d.xyz - found.origin, 1.0) * d.w);
  return found;
}

/* A sample's homogeneous value and derivatives. */
struct Sums {
  vec4 value;
  vec4 du;
  vec4 dv;
};

Sums no_sums()
{
  Sums sums;
  sums.value = vec4(0.0);
  sums.du = vec4(0.0);
  sums.dv = vec4(0.0);
  return sums;
}

Sums add_quad(Sums sums, Controls controls, Header header, int quad, int index)
{
  int basis = header.basis + 3 * (header.quads * index + quad);
  sums.value += controls.points * texel(heap, basis);
  sums.du += controls.points * texel(heap, basis + 1);
  sums.dv += controls.points * texel(heap, basis + 2);
  return sums;
}

Limit limit_of(Sums sums, vec3 origin)
{
  float share = 1.0 / sums.value.w;
  vec3 offset = sums.value.xyz * share;
  Limit limit;
  limit.value = origin + offset;
  limit.du = (sums.du.xyz - offset * sums.du.w) * share;
  limit.dv = (sums.dv.xyz - offset * sums.dv.w) * share;
  return limit;
}

Limit evaluate(int points, Header header, int index)
{
  Sums sums = no_sums();
  vec3 origin = vec3(0.0);
  int quad = 0;
  WHILE(quad < header.quads) {
    Controls controls = read_controls(points, header, quad, origin);
    origin = controls.origin;
    sums = add_quad(sums, controls, header, quad, index);
    quad++;
  } AGAIN(quad < header.quads);
  return limit_of(sums, origin);
}

vec3 limit_normal(Limit limit)
{
  return unit(cross(unit(limit.du), unit(limit.dv)));
}
