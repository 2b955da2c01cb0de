/* A straight stretch of line in view space, as SEGMENT_SIZE texels. `lines/pieces.py` has the flags. */

struct Segment {
  vec3 a;
  vec3 b;
  vec2 along; /* Lengths along its chain, in scene units. */
  float loop; /* The length of its chain, if that is closed. */
  float chain; /* Negative for a line that slides over its surface. */
  int instance;
  int kind; /* Or -1 if there is no line. */
  int flags;
  vec3 nudge; /* Pixels to step aside before testing visibility. */
  float shell;
  vec2 weight; /* Its width at its ends, as a share of its pen's. */
  float shade; /* From -1 where its surface faces the light to 1 where it faces away. */
  float material;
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
  none.weight = vec2(1.0);
  none.shade = 0.0;
  none.material = 0.0;
  return none;
}

Segment read_segment(sampler2D data, int index)
{
  vec4 a = texel(data, SEGMENT_SIZE * index);
  vec4 b = texel(data, SEGMENT_SIZE * index + 1);
  vec4 names = texel(data, SEGMENT_SIZE * index + 2);
  vec4 probe = texel(data, SEGMENT_SIZE * index + 3);
  vec4 looks = texel(data, SEGMENT_SIZE * index + 4);
  Segment found;
  found.weight = looks.xy;
  found.shade = looks.z;
  found.material = looks.w;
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
  return field == 0 ? vec4(own.a, own.along.x) : field == 1 ? vec4(own.b, own.along.y) : field == 2 ? names : field == 3 ? vec4(own.nudge, own.shell) : vec4(own.weight, own.shade, own.material);
}

/* The part between two fractions. Ends that do not move stay exactly as they were. */
Segment part_of(Segment whole, float from, float to)
{
  Segment part = whole;
  part.a = from <= 0.0 ? whole.a : mix(whole.a, whole.b, from);
  part.b = to >= 1.0 ? whole.b : mix(whole.a, whole.b, to);
  part.along = mix(whole.along.xx, whole.along.yy, vec2(from, to));
  part.weight = mix(whole.weight.xx, whole.weight.yy, vec2(from, to));
  if (whole.kind == HATCH) { /* See hatch_lib.glsl. */
    part.nudge.xy = mix(whole.nudge.xx, whole.nudge.yy, vec2(from, to));
  }
  part.flags &= ~((from > 0.0 ? START_FLAGS : 0) | (to < 1.0 ? START_FLAGS << 1 : 0));
  return part;
}

/* The fractions between which a value that runs linearly from x to y is positive. */
vec2 positive_span(vec2 values)
{
  float root = values.x / (values.x - values.y);
  return values.x > 0.0 ? vec2(0.0, values.y > 0.0 ? 1.0 : root) : values.y > 0.0 ? vec2(root, 1.0) : vec2(1.0, 0.0);
}
