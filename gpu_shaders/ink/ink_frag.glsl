/* See ink_vert.glsl. */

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
  coverage *= dashed(dashes, phase, period, away, radius, pen.z > 0.5);
#ifdef BRUSH
  coverage *= brush_coverage(brush, phase, period, sign(offset.y) * away, radius);
#endif
  if (coverage < 0.002) {
    discard;
  }
  /* Later pens beat earlier ones, then coverage decides, and the segment's number breaks ties. */
  float score = float(range.z * 262144) + floor(coverage * 255.0) * 1024.0 + v_joints.w + 1.0;
  gl_FragDepth = 1.0 - score / 8388608.0;
  out_colour = inked(v_colour, coverage);
}
