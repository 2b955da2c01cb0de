/* One triangle that covers the target. */

void main()
{
  gl_Position = vec4(place.xy, 0.0, 1.0);
  v_uv = place.xy * 0.5 + 0.5;
}
