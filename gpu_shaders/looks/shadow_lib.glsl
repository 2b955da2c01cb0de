/* How much of the lamp is hidden from the surface that shows at a point, from 0 to 1. */
float cast_shadow(vec3 position)
{
  ivec2 size = textureSize(shadows, 0);
  vec2 at = to_pixel(position) / view.lens.zw * vec2(size) - 0.5;
  ivec2 low = clamp(ivec2(floor(at)), ivec2(0), size - 2);
  vec2 t = clamp(at - vec2(low), 0.0, 1.0);
  float below = mix(texelFetch(shadows, low, 0).x, texelFetch(shadows, low + ivec2(1, 0), 0).x, t.x);
  float above = mix(texelFetch(shadows, low + ivec2(0, 1), 0).x, texelFetch(shadows, low + 1, 0).x, t.x);
  return smoothstep(0.3, 0.7, mix(below, above, t.y));
}
