/* A pixel goes to the one line that covers most of it, even in a gap between that line's dashes.
 * So lines that coincide are drawn as one, and the same one as `lines/coincidence.py` keeps.
 *
 * `v_piece` is the length, the mask of stretches to ink, the flags and 1 for round caps.
 * `v_nib.w` breaks ties.
 */

/* How far this place along the piece is from the nearest stretch, and on which side of it. */
float beyond(float x, float size, int mask)
{
  float stretch = max(size, 1e-6) / float(BITS);
  int own = clamp(int(floor(x / stretch)), 0, BITS - 1);
  int behind = mask & ((2 << own) - 1);
  int ahead = mask >> own;
  float past = behind == 0 ? 1e9 : max(x - float(findMSB(behind) + 1) * stretch, 0.0);
  float before = ahead == 0 ? 1e9 : max(float(own + findLSB(ahead)) * stretch - x, 0.0);
  return ((mask >> own) & 1) == 1 ? x - clamp(x, 0.0, size) : past < before ? past : -before;
}

void main()
{
  float size = v_piece.x;
  float t = v_local.x / max(size, 1e-6);
  float radius = mix(v_values.x, v_values.y, clamp(t, 0.0, 1.0));
  float over = beyond(v_local.x, size, int(v_piece.y));
  float away = length(vec2(over, v_local.y));
  float claim = band(away, radius);

  /* A flat cap ends a line that is free or passes behind something. */
  bool at_end = abs(v_local.x - over - 0.5 * size) > 0.49 * size;
  bool is_tip = !at_end || has_flag(v_piece.z, over < 0.0 ? FREE_START : FREE_END);
  float cap = is_tip && v_piece.w < 0.5 ? clamp(1.0 - 2.0 * abs(over), 0.0, 1.0) : 1.0;
  if (claim * cap < 0.002) {
    discard;
  }
  float phase = mix(v_values.z, v_values.w, t);
  float period = max(size, 1e-6) / max(abs(v_values.w - v_values.z), 1e-9);
  float coverage = cap * dashed(v_dashes, phase, period, away, radius, v_piece.w > 0.5);
#ifdef BRUSH
  coverage *= v_nib.y > 0.0 ? brush_coverage(v_nib, phase, period, sign(v_local.y) * away, radius) : 1.0;
#endif
  out_colour = inked(v_colour, coverage);
  float level = floor(claim * (range.z > 0 ? 60.0 : 40.0) + 0.37) + (abs(over) < 0.01 ? 1.0 : 0.0);
  gl_FragDepth = ((62.0 - level) * float(32 * TIES) + v_nib.w) / float(64 * 32 * TIES);
}
