/* See ink_vert.glsl. `dashes` is the middles and half lengths of two dashes, in periods. */

/* The share of a pixel that a band covers, from the distance to its centre line. */
float band(float away, float radius)
{
  return max(min(away + 0.5, radius) - max(away - 0.5, -radius), 0.0);
}

#ifdef BRUSH
float brush_texel(ivec2 at, ivec2 size)
{
  return texelFetch(brush, ivec2((at.x + size.x) % size.x, clamp(at.y, 0, size.y - 1)), 0).r;
}

/* Filtered by hand, as samplers cannot be set to repeat before Blender 5.1. */
float brush_coverage(vec2 uv, vec2 footprint)
{
  ivec2 size = textureSize(brush, 0);
  float total = 0.0;
  for (int i = 0; i < 4; i++) {
    vec2 spot = uv + footprint * (vec2(float(i), float((2 * i + i / 2 + 1) & 3)) - 1.5) / 4.0;
    vec2 at = vec2(fract(spot.x), spot.y) * vec2(size) - 0.5;
    ivec2 low = ivec2(floor(at));
    vec2 t = fract(at);
    float below = mix(brush_texel(low, size), brush_texel(low + ivec2(1, 0), size), t.x);
    float above = mix(brush_texel(low + ivec2(0, 1), size), brush_texel(low + 1, size), t.x);
    total += mix(below, above, t.y);
  }
  return total / 4.0;
}
#endif

void main()
{
  float size = v_joints.x;
  float t = clamp(v_local.x / max(size, 1e-6), 0.0, 1.0);
  float radius = mix(v_values.x, v_values.y, t);
  float phase = mix(v_values.z, v_values.w, t);
  vec2 offset = vec2(v_local.x - t * size, v_local.y);
  float away = length(offset);
  float coverage = 1.0;

  float tip = v_local.x < 0.5 * size ? v_joints.y : v_joints.z;
  if (tip == 1.0 && pen.z < 0.5) {
    away = abs(offset.y);
    coverage = clamp(0.5 + min(v_local.x, size - v_local.x), 0.0, 1.0);
  }
  else if (tip == 0.0 && v_local.x > size) {
    coverage = dot(offset, v_turn.xy) > 0.02 ? 0.0 : 1.0;
    if (v_turn.z > 0.5) {
      away = max(abs(offset.y), abs(dot(offset, vec2(-v_turn.y, v_turn.x))));
    }
  }

  float period = max(size, 1e-6) / max(abs(v_values.w - v_values.z), 1e-9);
  if (dashes.z >= 0.0) {
    vec2 gaps = (abs(fract(phase - dashes.xy + 0.5) - 0.5) - dashes.zw) * period;
    float gap = min(gaps.x, gaps.y);
    bool is_dot = (gaps.x < gaps.y ? dashes.z : dashes.w) == 0.0;
    if (pen.z > 0.5 || is_dot) {
      away = length(vec2(away, max(gap, 0.0)));
    }
    else {
      coverage *= clamp(0.5 - gap, 0.0, 1.0);
    }
  }
  coverage *= band(away, radius);
#ifdef BRUSH
  float across = 0.5 / max(radius, 0.25);
  coverage *= brush_coverage(vec2(phase, 0.5 + sign(offset.y) * away * across),
                             vec2(1.0 / period, across));
#endif
  if (coverage < 0.002) {
    discard;
  }
  /* Later pens beat earlier ones, then coverage decides, and the segment's number breaks ties. */
  float score = float(range.z * 262144) + floor(coverage * 255.0) * 1024.0 + v_joints.w + 1.0;
  gl_FragDepth = 1.0 - score / 8388608.0;
  /* Blending is linear, where a dark line's half-covered pixels look too light and the line ropy.
   * Bend the coverage so that it is even to the eye, taking the ground to contrast with the ink. */
  float tone = sqrt(clamp(dot(colour.rgb, vec3(0.2126, 0.7152, 0.0722)), 0.0, 1.0));
  float ground = 1.0 - 0.8 * tone;
  coverage += coverage * (1.0 - coverage) * (ground - tone) / (ground + tone);
  out_colour = vec4(colour.rgb, 1.0) * colour.a * coverage;
}
