/* Draws instances of a polygon mesh. An item's y is an instance, and `range.x` the first item. */

void main()
{
  Instance placed = read_instance(instances, int(texel(items, range.x + gl_InstanceID).y));
  vec4 paint = palette_entry(instances, placed, normal_slot.w);
#ifdef COLOURS
  paint.rgb = colour;
#endif
  emit(placed, to_view(placed, place, 1.0), normal_to_view(placed, normal_slot.xyz), paint);
#ifdef UVS
  v_uv = uv;
#endif
}
