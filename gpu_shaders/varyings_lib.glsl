/* What both kinds of surface hand to the fragment stage. */

void emit(Instance placed, vec3 position, vec3 normal, vec4 paint)
{
  gl_Position = projection * vec4(position, 1.0);
  v_position = position;
  v_normal = normal;
  v_colour = paint.rgb;
  v_traits = vec3(placed.extra.zw, paint.w);
#ifdef GOURAUD
  /* Only the fragment stage knows which side shows. */
  Light front = shade(position, normal);
  Light back = shade(position, -normal);
  v_diffuse = front.diffuse;
  v_specular = front.specular;
  v_back_diffuse = back.diffuse;
  v_back_specular = back.specular;
#endif
}
