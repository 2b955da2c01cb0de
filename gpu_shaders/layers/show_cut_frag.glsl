/* Paints over what Blender has drawn of the parts that a section cuts away: with the background, or
 * with plain facets for an object that Limitline does not shade. `canvas` is as in copy_frag.glsl. */

void main()
{
  ivec2 pixel = ivec2(v_uv * canvas.xy + canvas.zw);
  float gone = 0.0;
  for (int i = 0; i < 9; i++) { /* Blender smooths its edges over a pixel. */
    gone += texelFetch(windings, pixel + ivec2(i % 3 - 1, i / 3 - 1), 0).w;
  }
  if (gone < 0.5) {
    discard;
  }
  vec4 plane = texelFetch(planes, pixel, 0);
  vec2 slope = plane.yz / (lens.x * mix(1.0, plane.x, lens.y));
  out_colour = vec4(plane.x < -1e20 ? background.rgb : vec3(0.1 + 0.3 * inversesqrt(1.0 + dot(slope, slope))), 1.0);
}
