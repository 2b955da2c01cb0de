/* Ink straight from the pieces on the GPU, for a view in motion: one triangle round each state that a
 * piece has stretches in. It follows `ink/ribbons.py` in all that needs no chains.
 *
 * `drawing/passes/live_ink.py` lays out `pens`. `range` is the capacity, the pieces per block and
 * the state: 0 hidden, 1 visible, 2 outline. `depths` is the range over which width varies, and the line scale.
 */

vec2 wobble(int waves, int instance, vec3 position)
{
  Instance own = read_instance(instance);
  vec3 x = own.row_x.xyz;
  vec3 y = own.row_y.xyz;
  vec3 z = own.row_z.xyz;
  vec3 offset = position - vec3(own.row_x.w, own.row_y.w, own.row_z.w);
  vec3 local = (cross(y, z) * offset.x + cross(z, x) * offset.y + cross(x, y) * offset.z) / dot(x, cross(y, z));
  vec4 at = vec4(local * abs(instance_scale(instance).y) * steady_density(instance) / depths.z, 1.0);
  vec2 total = vec2(0.0);
  for (int i = 0; i < 6; i++) {
    total += sin(vec2(dot(texel(pens, waves + i), at), dot(texel(pens, waves + 6 + i), at)));
  }
  return total / 3.0;
}

/* `stroke` is the pen's width, 1 for world units, its period and 1 for screen mapping. */
vec2 phases(Segment piece, vec4 ends, vec4 stroke)
{
  float local = 1.0 / pixel_size((piece.a + piece.b) * 0.5);
  float period = max(stroke.z, 1e-20) * (stroke.y > 0.5 ? local : depths.z);
  if (stroke.w > 0.5 || piece.chain < 0.0) {
    vec2 extent = abs(ends.zw - ends.xy);
    return (extent.x > extent.y ? ends.xz : ends.yw) / period;
  }
  float steady = steady_density(piece.instance);
  float rate = (stroke.y > 0.5 ? local : steady * exp2(trunc(log2(local / steady)))) / period;
  return piece.along * (piece.loop > 0.0 ? max(round(piece.loop * rate), 1.0) / piece.loop : rate);
}

void main()
{
  int slot = gl_InstanceID * range.y + int(place.x);
  gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
  if (slot >= list_size(starts, range.x)) {
    return;
  }
  State state = read_state(slot);
  int mask = range.z == 0 ? state.hidden : range.z == 1 ? state.visible & ~state.outline : state.outline;
  if (mask == 0) {
    return;
  }
  Segment piece = read_segment(pieces, slot);
  int kind = range.z == 2 ? OUTLINE : piece.kind;
  int pen = PEN_SIZE * (2 * (int(record(piece.instance, LINES).w) * KINDS + kind) + min(range.z, 1));
  vec4 stroke = texel(pens, pen);
  vec4 varies = texel(pens, pen + 1); /* By depth, wobble, where its waves are, 1 for round caps. */
  if (stroke.x <= 0.0) {
    return;
  }

  vec4 ends = vec4(to_pixel(piece.a), to_pixel(piece.b));
#ifdef WOBBLE
  ends += varies.y * depths.z *
          vec4(wobble(int(varies.z), piece.instance, piece.a), wobble(int(varies.z), piece.instance, piece.b));
#endif
  vec2 widths = stroke.y > 0.5 ? 1.0 / vec2(pixel_size(piece.a), pixel_size(piece.b)) : vec2(depths.z);
  vec2 farness = clamp((-vec2(piece.a.z, piece.b.z) - depths.x) / max(depths.y - depths.x, 1e-30), 0.0, 1.0);
  vec2 radii = 0.5 * stroke.x * widths * (1.0 + varies.x * (1.0 - 2.0 * farness));
  vec4 more = texel(pens, pen + 5); /* By light, by crowding, the least of that, and 1 - darkening. */
  radii *= state.weight * (1.0 + more.x * piece.shade);
  radii *= thinned(range.z == 0 ? state.crowd.yy : state.crowd.xx, 2.0 * radii / depths.z, more.y, more.z);
  vec2 phase = phases(piece, ends, stroke);

  float size = distance(ends.xy, ends.zw);
  vec2 ahead = size > 1e-6 ? (ends.zw - ends.xy) / size : vec2(1.0, 0.0);
  float reach = max(radii.x, radii.y) + 0.55;
  v_local = place.yz * vec2(size + 2.0 * reach, 2.0 * reach) - reach;
  v_values = vec4(radii, phase - floor(phase.x));
  v_piece = vec4(size, float(mask), float(piece.flags), varies.w);
  v_colour = texel(pens, pen + 2);
  vec3 tint = vec3((ivec3(int(state.colour)) >> ivec3(0, 8, 16)) & 255) / 255.0;
  v_colour.rgb = more.w >= 0.0 ? tint * tint * more.w : v_colour.rgb;
  v_dashes = texel(pens, pen + 3);
  v_nib = texel(pens, pen + 4);
  v_nib.w = v_nib.w * float(TIES) + float((piece.instance * TIE_STRIDE + int(max(piece.chain, 0.0))) & (TIES - 1));
  vec2 pixel = ends.xy + ahead * v_local.x + vec2(-ahead.y, ahead.x) * v_local.y;
  gl_Position = vec4(pixel / view.lens.zw * 2.0 - 1.0, 0.0, 1.0);
}
