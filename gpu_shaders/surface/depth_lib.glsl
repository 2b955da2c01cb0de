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
}
