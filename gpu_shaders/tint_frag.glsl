/* A flat colour, only over the surface: elsewhere Blender's own tint still shows.
 * `canvas` is as in copy_frag.glsl. */

void main()
{
  vec2 uv = v_clip.xy / v_clip.z * 0.5 + 0.5;
  out_colour = colour * vec4(1.0, 1.0, 1.0, texelFetch(layer, ivec2(uv * canvas.xy + canvas.zw), 0).a);
}
