/* A straight stretch of line in view space, as four texels. `lines/pieces.py` has the flags. */

struct Segment {
  vec3 a;
  vec3 b;
  vec2 along; /* Lengths along its chain, in scene units. */
  float loop; /* The length of its chain, if that is closed. */
  float chain; /* Or -1 for a line that slides over its surface. */
  int instance;
  int kind; /* Or -1 if there is no line. */
  int flags;
  vec3 nudge; /* Pixels to step aside before testing visibility. */
  float shell;
};

Segment no_segment(int instance)
{
  Segment none;
  none.a = vec3(0.0, 0.0, -1.0);
  none.b = none.a;
  none.along = vec2(0.0);
  none.loop = 0.0;
  none.chain = -1.0;
  none.instance = instance;
  none.kind = -1;
  none.flags = 0;
  none.nudge = vec3(0.0);
  none.shell = 0.0;
  return none;
}

Segment read_segment(sampler2D data, int index)
{
  vec4 a = texel(data, 4 * index);
  vec4 b = texel(data, 4 * index + 1);
  vec4 names = texel(data, 4 * index + 2);
  vec4 probe = texel(data, 4 * index + 3);
  Segment found;
  found.a = a.xyz;
  found.b = b.xyz;
  found.along = vec2(a.w, b.w);
  found.loop = names.x;
  found.chain = names.y;
  found.instance = int(names.z);
  found.kind = int(names.w) & 15;
  found.flags = int(names.w) >> 4;
  found.nudge = probe.xyz;
  found.shell = probe.w;
  return found;
}

vec4 segment_texel(Segment own, int field)
{
  vec4 names = vec4(own.loop, own.chain, float(own.instance), float(max(own.kind, 0) | (own.flags << 4)));
  return field == 0 ? vec4(own.a, own.along.x) : field == 1 ? vec4(own.b, own.along.y) : field == 2 ? names : vec4(own.nudge, own.shell);
}

/* The part between two fractions. Ends that do not move stay exactly as they were. */
Segment part_of(Segment whole, float from, float to)
{
  Segment part = whole;
  part.a = from <= 0.0 ? whole.a : mix(whole.a, whole.b, from);
  part.b = to >= 1.0 ? whole.b : mix(whole.a, whole.b, to);
  part.along = mix(whole.along.xx, whole.along.yy, vec2(from, to));
  part.flags &= ~((from > 0.0 ? START_FLAGS : 0) | (to < 1.0 ? START_FLAGS << 1 : 0));
  return part;
}
