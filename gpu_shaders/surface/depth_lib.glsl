/* What visibility needs to know of the surface in a pixel.
 *
 * The plane is its nearness, how that changes along x and y, and `v_source.z`, which packs the
 * surface's shell and how far its triangles may stray from it. The source is the instance, as -1 - i
 * for a limit surface, and the triangle. Depth is linear, which is precise for any ratio of far to
 * near. `v_source.w` is the way that a face has to be wound to show, or 0 for either.
 */

void write_depth()
{
  float own = nearness(v_position);
  out_plane = vec4(own, dFdx(own), dFdy(own), v_source.z);
  out_source = v_source.xy;
  gl_FragDepth = clamp(-v_position.z * 1e-15, 0.0, 0.5);
}

void cull(bool is_front)
{
#ifdef CULL
  if (v_source.w * (is_front ? 1.0 : -1.0) < 0.0) {
    discard;
  }
#endif
#ifdef CUT
  if (v_cut * dot(view.section, vec4(v_position, 1.0)) > 0.0) {
    discard;
  }
#endif
#ifdef PEEL /* Only what lies behind the layer in `peeled` is drawn. Faces that touch are one layer. */
  vec4 front = texelFetch(peeled, ivec2(gl_FragCoord.xy), 0);
  float per_pixel = view.lens.x * (in_perspective() ? front.x : 1.0);
  float allowed = (0.05 + 2.0 * error_of(front)) * length(vec3(front.yz, per_pixel));
  if (nearness(v_position) >= front.x - allowed) {
    discard;
  }
#endif
}
