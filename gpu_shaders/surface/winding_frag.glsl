/* Adds up the faces behind the section plane: 1 for a closed shell's back, and -1 for its front. A
 * pixel whose sum is not 0 looks into a solid. The next two channels sum the instance and the shell
 * likewise, and the last counts faces that are cut away. */

void main()
{
  bool is_gone = dot(view.section, vec4(v_position, 1.0)) > 0.0;
  float turn = is_gone ? 0.0 : v_winding.x * (gl_FrontFacing ? -1.0 : 1.0);
  out_sums = vec4(turn * vec3(1.0, v_winding.yz), is_gone ? v_cut : 0.0);
}
