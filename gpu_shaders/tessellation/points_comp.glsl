/* Evaluates the points of the grids that corners_comp.glsl leaves, and lists their cells.
 *
 * With FIELDED each point has two texels in `more` too: the undeformed position with the painted
 * width, and the result of `radial_curvature`. `range.x` is the capacity, and `range.z` the first point.
 */

#ifdef FIELDED
/* Between the nodes of the patch, of which a whole one has 3 x 3 and a child 2 x 2. */
vec2 radial_at(Grid grid, ivec2 ij, vec4 fields)
{
  bool is_child = grid.level > max(grid.steps.x, grid.steps.y);
  vec2 at = vec2(ij) / vec2(ivec2(1) << grid.steps) * (is_child ? 1.0 : 2.0);
  ivec2 low = min(ivec2(at), is_child ? 0 : 1);
  vec2 t = at - vec2(low);
  vec4 shares = grid.triangular ? vec4(1.0 - t.x - t.y, t, 0.0) : vec4((1.0 - t.x) * (1.0 - t.y), t.x * (1.0 - t.y), (1.0 - t.x) * t.y, t.x * t.y);
  vec2 total = vec2(0.0);
  int corners = fields.z > 0.0 ? 4 : 0;
  for (int i = 0; i < corners; i++) {
    int node = int(texel(heap, address(fields.z) + 3 * grid.index + low.y + (i >> 1))[low.x + (i & 1)]);
    total += shares[i] * radial_curvature(grid.instance, address(fields.w), node);
  }
  return total;
}

void store_fields(int index, Grid grid, ivec2 ij)
{
  vec4 fields = record(grid.instance, FIELDS);
  vec4 rest = vec4(0.0, 0.0, 0.0, 1.0);
  for (int i = fields.x > 0.0 ? 0 : 1; i < (fields.y > 0.0 ? 2 : 1); i++) {
    vec3 value = evaluate_grid(record(grid.instance, PATCHES).x, fields[i], grid, ij).value;
    rest = i == 0 ? vec4(value, 1.0) : vec4(rest.xyz, value.x);
  }
  imageStore(more, folded(2 * index), rest);
  imageStore(more, folded(2 * index + 1), vec4(radial_at(grid, ij, fields), 0.0, 0.0));
}
#endif

void main()
{
  int count = list_size(point_starts, range.x);
  EACH(index, count) {
    ivec3 found = locate(point_starts, index);
    Grid grid = read_grid(found.x);
    int cuts = 1 << grid.steps.x;
    int j = int((float(found.y) + 0.5) / float(cuts + 1));
    ivec2 whole = ivec2(found.y - j * (cuts + 1), j);
    ivec2 ij = stitch(whole, grid);
    Limit limit = evaluate_grid(record(grid.instance, PATCHES).x, record(grid.instance, GEOMETRY).y, grid, ij);

    Instance own = read_instance(grid.instance);
    write_point(range.z + index, grid, ij, to_view(own, limit.value, 1.0), normal_to_view(own, limit_normal(limit)),
                to_view(own, limit.du, 0.0), to_view(own, limit.dv, 0.0));
    write_cell(int(texel(cell_starts, found.x).x), range.z + index - found.y, found.x, grid, whole);
#ifdef FIELDED
    store_fields(range.z + index, grid, ij);
#endif
  } NEXT(index, count);
}
