/* Puts the surface into Blender's viewport, with depths that its other drawing can meet.
 *
 * `canvas` is as in copy_frag.glsl. `to_clip.xy` turns nearness into depth in clip space, and its
 * zw is `view.lens.xy`.
 */

void main()
{
  ivec2 pixel = ivec2(v_uv * canvas.xy + canvas.zw);
  out_colour = texelFetch(layer, pixel, 0) * opacity;
  if (out_colour.a == 0.0) {
    discard;
  }
  /* The farthest that the surface's plane gets within a pixel, so that overlays lying in it show. */
  vec4 plane = texelFetch(planes, pixel, 0);
  float reach = min(abs(plane.y) + abs(plane.z), 48.0 * to_clip.z * mix(1.0, plane.x, to_clip.w));
  gl_FragDepth = (to_clip.x * (plane.x - reach) + to_clip.y) * 0.5 + 0.5;
}
