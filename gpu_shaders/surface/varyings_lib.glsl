/* What both kinds of surface hand to the fragment stage.
 *
 * `canvas` takes the whole picture's clip space to the tile's. `range.w` is the pair of images that
 * is bound, and faces that use another pair wait for its turn. If it is -1, all are drawn.
 */

#define NOWHERE vec4(2.0, 2.0, 2.0, 1.0)

/* `source` is as in depth_lib.glsl, with the shell's number and an error in pixels for z and w. */
void emit(int instance, vec4 source, vec3 position, vec3 normal, vec4 paint, bool is_closed)
{
  gl_Position = view.projection * vec4(position, 1.0);
  gl_Position.xy = gl_Position.xy * canvas.xy + gl_Position.w * canvas.zw;
  if (((int(paint.w) >> MAPS_SHIFT) != range.w && range.w >= 0) || has_flag(paint.w, SEE_THROUGH)) {
    gl_Position = NOWHERE;
  }
  v_position = position;
#ifdef CUT
  v_cut = is_cut(instance) ? 1.0 : 0.0;
#endif
#ifdef WINDING
  v_winding = vec3(is_closed ? v_cut * sign(instance_scale(instance).y) : 0.0, float(instance), float(int(source.z) % CAP_SHELLS));
#endif
  float error = min(ceil(sqrt(source.w) * 32.0), 255.0);
  v_source = vec4(source.xy, shell_name(instance, source.z) * 256.0 + error, 0.0);
#ifdef CULL
  v_source.w = has_flag(paint.w, CULLS_BACK) ? sign(instance_scale(instance).y) : 0.0;
#endif
#ifndef OCCLUDER
  vec4 materials = record(instance, MATERIALS);
  v_normal = normal;
  v_colour = paint.rgb;
  v_traits = vec3(sign(instance_scale(instance).y), materials.z, has_flag(materials.w, SHADED) ? 1.0 : 0.0);
#  ifdef ALBEDO
  v_traits.z = 1.0;
#  endif
#endif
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
