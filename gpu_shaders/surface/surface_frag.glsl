/* `v_traits` is the sign of the instance's determinant, its bump height, and 1 if it is
 * shaded and does not just hide things. */

#ifdef BUMP
/* Tilt the normal by the gradient of the height along the surface. */
vec3 bumped(vec3 normal)
{
  vec3 across = dFdx(v_position);
  vec3 up = dFdy(v_position);
  /* Differences over less than a texel would show each texel as a facet. */
  vec2 span = max(fwidth(v_uv), 2.0 / vec2(textureSize(bump, 0)));
  vec3 half_span = vec3(span * 0.5, 0.0);
  vec2 slope = vec2(texture(bump, v_uv + half_span.xz).r - texture(bump, v_uv - half_span.xz).r,
                    texture(bump, v_uv + half_span.zy).r - texture(bump, v_uv - half_span.zy).r);
  slope /= span;
  float rise_x = dot(slope, dFdx(v_uv));
  float rise_y = dot(slope, dFdy(v_uv));
  vec3 dual_x = cross(up, normal);
  vec3 dual_y = cross(normal, across);
  float area = dot(across, dual_x);
  return unit(abs(area) * normal - sign(area) * v_traits.y * (rise_x * dual_x + rise_y * dual_y));
}
#endif

void main()
{
  write_depth();
  vec3 colour = v_colour;
#ifdef IMAGE
  colour = texture(image, v_uv).rgb;
#endif
  /* The slivers at a pole may be wound either way. Where the normal is clear, it decides. */
  float facing = dot(v_normal, to_eye(v_position));
  bool is_front = abs(facing) > 0.7 ? facing > 0.0 : gl_FrontFacing;
#ifdef GOURAUD
  Light light = lit(is_front ? v_diffuse : v_back_diffuse, is_front ? v_specular : v_back_specular);
#else
  vec3 normal = surface_normal();
#  ifdef BUMP
  normal = bumped(normal * v_traits.x) * v_traits.x;
#  endif
  Light light = shade(v_position, is_front ? normal : -normal);
#endif
  out_colour = v_traits.z > 0.5 ? vec4(colour * light.diffuse + light.specular, 1.0) : look.paper;
  cull(is_front);
}
