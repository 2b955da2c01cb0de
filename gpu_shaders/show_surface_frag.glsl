/* Puts the surface into Blender's viewport, with depths that its other drawing can meet.
 *
 * `canvas` is as in copy_frag.glsl. `to_clip` turns a depth into z and w in clip space.
 */

void main()
{
  ivec2 pixel = ivec2(v_uv * canvas.xy + canvas.zw);
  out_colour = texelFetch(layer, pixel, 0) * opacity;
  if (out_colour.a == 0.0) {
    discard;
  }
  vec2 clip = to_clip.xy * texelFetch(depths, pixel, 0).x + to_clip.zw;
  gl_FragDepth = clip.x / clip.y * 0.5 + 0.5;
}
