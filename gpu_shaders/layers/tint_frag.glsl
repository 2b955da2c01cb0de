/* A flat colour, only over the surface: elsewhere Blender's own tint still shows.
 * `canvas` is as in copy_frag.glsl. */

void main()
{
  vec2 uv = v_clip.xy / v_clip.z * 0.5 + 0.5;
  float covered = texelFetch(layer, ivec2(uv * canvas.xy + canvas.zw), 0).a;
  out_colour = vec4(colour.rgb, colour.a * covered);
}
