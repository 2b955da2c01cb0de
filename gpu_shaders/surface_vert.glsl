/* Draws patches of one level. Each instance of the batch is a block of patches.
 *
 * `place` is the patch's slot in the block, and the sample (i, j). `range` is the first item, the
 * number of items, the patches per block and the steps of the grid. An item is a patch, an
 * instance, the steps of each side (three bits each) and a material slot.
 */

/* Adjacent patches round their shared edge differently. Overlapping by this many pixels closes
 * the pinholes that would leave. */
#define SKIRT 0.03

int snap(int along, int side, int sides)
{
  int shift = range.w - ((sides >> (3 * side)) & 7);
  return ((along + ((1 << shift) >> 1)) >> shift) << shift;
}

/* Move samples on a side to the nearest that the coarser neighbour has too. */
ivec2 stitch(ivec2 ij, int sides)
{
  int cuts = 1 << range.w;
  if (ij.y == 0) {
    return ivec2(snap(ij.x, 0, sides), 0);
  }
  if (ij.x == 0) {
    return ivec2(0, snap(ij.y, CORNERS - 1, sides));
  }
  if (CORNERS == 3 && ij.x + ij.y == cuts) {
    int i = snap(ij.x, 1, sides);
    return ivec2(i, cuts - i);
  }
  if (CORNERS == 4 && ij.x == cuts) {
    return ivec2(cuts, snap(ij.y, 1, sides));
  }
  if (CORNERS == 4 && ij.y == cuts) {
    return ivec2(snap(ij.x, 2, sides), cuts);
  }
  return ij;
}

vec2 outward(ivec2 ij)
{
  int cuts = 1 << range.w;
  ivec2 reach = CORNERS == 3 ? ivec2(ij.x + ij.y) : ij;
  return vec2(equal(reach, ivec2(cuts))) - 2.0 * vec2(equal(ij, ivec2(0)));
}

void main()
{
  int slot = gl_InstanceID * range.z + int(place.x);
  if (slot >= range.y) {
    gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
    return;
  }
  ivec4 item = ivec4(texel(items, range.x + slot));
  Instance placed = read_instance(instances, item.y);
  Header header = read_header(tables, item.x);
  ivec2 ij = stitch(ivec2(place.yz), item.z);
  int index = sample_index(header, ij << (header.steps - range.w));
  Limit limit = evaluate(tables, points, header, index);

  vec3 du = unit(to_view(placed, limit.du, 0.0));
  vec3 dv = unit(to_view(placed, limit.dv, 0.0));
  vec3 position = to_view(placed, limit.value, 1.0);
  vec2 away = outward(ij) * SKIRT * pixel_size(position);
  vec4 paint = palette_entry(instances, placed, float(item.w));
#ifdef COLOURS
  Header colour_header = read_header(colour_tables, item.x);
  paint.rgb = evaluate(colour_tables, colour_points, colour_header, index).value;
#endif
#ifdef SHOW_LEVELS
  paint.rgb = 0.5 + 0.45 * cos(4.2 - 0.8 * float(item.z >> 12) - vec3(0.0, 2.1, 4.2));
#endif
  emit(placed, position + du * away.x + dv * away.y, unit(cross(du, dv)), paint);
#ifdef UVS
  v_uv = evaluate(uv_tables, uv_points, read_header(uv_tables, item.x), index).value.xy;
#endif
#ifdef PER_PIXEL
  v_parameter = vec2(ij) / float(1 << range.w);
  v_item = item.xy;
#endif
}
