/* What both kinds of surface hand to the fragment stage. */

void emit(Instance placed, vec3 position, vec3 normal, vec4 paint)
{
  gl_Position = projection * vec4(position, 1.0);
  v_position = position;
  v_normal = normal;
  v_colour = paint.rgb;
  v_traits = vec3(placed.extra.zw, paint.w);
#ifdef GOURAUD
  /* Only the fragment stage knows which side shows, so take the one that faces the eye. */
  Light light = shade(position, dot(normal, to_eye(position)) < -0.2 ? -normal : normal);
  v_diffuse = light.diffuse;
  v_specular = light.specular;
#endif
}
