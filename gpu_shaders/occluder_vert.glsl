/* Like mesh_vert.glsl, for meshes that only hide things. */

void main()
{
  Instance placed = read_instance(instances, int(texel(items, range.x + gl_InstanceID).y));
  v_position = to_view(placed, place, 1.0);
  gl_Position = projection * vec4(v_position, 1.0);
}
