/* Ink: anti-aliased strokes of any width, from one quad per segment.
 *
 *            cap        body         join
 *             .-+-----------------+-.
 *            (  a ---------------> b .\      x runs from a to b, and y to its left.
 *             '-+-----------------+-  \ \
 *                                  \   \  the next body
 *
 * A segment paints its body, the wedge outside the turn at its end (the join), and a cap where
 * the stroke ends. Pieces overlap on the inside of turns and where strokes meet, so translucent
 * ink is drawn twice. The first pass writes only depth, made from each fragment's coverage. The
 * second draws the one fragment that won. No pixel is then inked twice by one pen.
 *
 * A segment is four texels: its ends in pixels; the width factors and phases at the ends;
 * the turn at b with the tips at a and b (0 none, 1 the pen's cap, 2 round), and the colour of
 * its surface as in state_lib.glsl; and the crowd at its ends, the least that leaves, and the line scale.
 *
 * `pen` is (width, mitre limit, 1 for round caps, the share of that colour that the ink takes
 * or -1). `range.xyz` is (the number of segments,
 * segments per block, the pen's rank). `canvas` maps pixels to clip space.
 * `place` is the segment's slot in the block and the quad's corner.
 */

void main()
{
  int slot = gl_InstanceID * range.y + int(place.x);
  if (slot >= range.x) {
    gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
    return;
  }
  vec4 ends = texel(segments, 4 * slot);
  vec4 values = texel(segments, 4 * slot + 1);
  vec4 joints = texel(segments, 4 * slot + 2);
  float size = distance(ends.xy, ends.zw);
  vec2 ahead = size > 1e-6 ? (ends.zw - ends.xy) / size : vec2(1.0, 0.0);
  vec2 radii = values.xy * pen.x * 0.5;
  vec4 crowd = texel(segments, 4 * slot + 3);
  radii *= thinned(crowd.xy, 2.0 * radii / crowd.w, crowding, crowd.z);

  float reach = max(radii.x, radii.y) + 0.55;
  float half_turn = abs(joints.x) * 0.5;
  bool mitred = cos(half_turn) * pen.y >= 1.0;
  float join = max(mitred ? tan(half_turn) : 0.0, sin(min(2.0 * half_turn, 1.5708)));
  float before = joints.y > 0.5 ? reach : 0.02;
  float after = joints.z > 0.5 ? reach : reach * join + 0.02;
  v_local = vec2(mix(-before, size + after, place.y), mix(-reach, reach, place.z));
  v_values = vec4(radii, values.zw);
  v_joints = vec4(size, joints.yz, float(slot & 1023));
  vec3 tint = vec3((ivec3(int(joints.w)) >> ivec3(0, 8, 16)) & 255) / 255.0;
  v_colour = vec4(pen.w >= 0.0 ? tint * tint * pen.w : colour.rgb, colour.a);
  v_turn = vec3(cos(joints.x), sin(joints.x), mitred ? 1.0 : 0.0);
  vec2 pixel = ends.xy + ahead * v_local.x + vec2(-ahead.y, ahead.x) * v_local.y;
  gl_Position = vec4(pixel * canvas.xy + canvas.zw, 0.0, 1.0);
}
