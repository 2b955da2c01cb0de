/* `v_traits` is the sign of the instance's determinant, its bump height and its pair of images. */

#ifdef BUMP
/* Tilt the normal by the gradient of the height along the surface. */
vec3 bumped(vec3 normal)
{
  vec3 across = dFdx(v_position);
  vec3 up = dFdy(v_position);
  vec2 step_x = dFdx(v_uv) * 0.5;
  vec2 step_y = dFdy(v_uv) * 0.5;
  float rise_x = texture(bump, v_uv + step_x).r - texture(bump, v_uv - step_x).r;
  float rise_y = texture(bump, v_uv + step_y).r - texture(bump, v_uv - step_y).r;
  vec3 dual_x = cross(up, normal);
  vec3 dual_y = cross(normal, across);
  float area = dot(across, dual_x);
  return unit(abs(area) * normal - sign(area) * v_traits.y * (rise_x * dual_x + rise_y * dual_y));
}
#endif

void main()
{
  write_depth(v_position);
  vec3 colour = v_colour;
#ifdef IMAGE
  colour = texture(image, v_uv).rgb;
#endif
#ifdef GOURAUD
  Light light;
  light.diffuse = v_diffuse;
  light.specular = v_specular;
#else
  vec3 normal = surface_normal();
#  ifdef BUMP
  normal = bumped(normal * v_traits.x) * v_traits.x;
#  endif
  Light light = shade(v_position, gl_FrontFacing ? normal : -normal);
#endif
  out_colour = vec4(colour * light.diffuse + light.specular, 1.0);
#ifdef SIFT
  bool is_back = gl_FrontFacing != (v_traits.x > 0.0);
  if (v_traits.z != lens.w || (is_back && look.numbers.w > 0.5)) {
    discard;
  }
#endif
}
