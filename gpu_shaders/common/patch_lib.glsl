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

Limit evaluate(int points, Header header, int index)
{
  /* Summing relative to one control point keeps small patches precise. */
  vec3 origin = vec3(0.0);
  vec4 value = vec4(0.0);
  vec4 du = vec4(0.0);
  vec4 dv = vec4(0.0);
  int basis = header.basis + 3 * header.quads * index;
  for (int quad = 0; quad < header.quads; quad++) {
    ivec4 controls = ivec4(texel(heap, header.controls + quad));
    vec4 a = texel(heap, points + controls.x);
    vec4 b = texel(heap, points + controls.y);
    vec4 c = texel(heap, points + controls.z);
    vec4 d = texel(heap, points + controls.w);
    origin = quad == 0 ? a.xyz : origin;
    mat4 block = mat4(vec4(a.xyz - origin, 1.0) * a.w,
                      vec4(b.xyz - origin, 1.0) * b.w,
                      vec4(c.xyz - origin, 1.0) * c.w,
                      vec4(d.xyz - origin, 1.0) * d.w);
    value += block * texel(heap, basis + 3 * quad);
    du += block * texel(heap, basis + 3 * quad + 1);
    dv += block * texel(heap, basis + 3 * quad + 2);
  }
  vec3 offset = value.xyz / value.w;
  Limit limit;
  limit.value = origin + offset;
  limit.du = (du.xyz - offset * du.w) / value.w;
  limit.dv = (dv.xyz - offset * dv.w) / value.w;
  return limit;
}

vec3 limit_normal(Limit limit)
{
  return unit(cross(unit(limit.du), unit(limit.dv)));
}
