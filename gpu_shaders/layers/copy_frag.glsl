/* Copies a layer. `canvas` is the scale and offset from the target, 0 to 1, to its pixels. */

void main()
{
  out_colour = texelFetch(layer, ivec2(v_uv * canvas.xy + canvas.zw), 0);
}
