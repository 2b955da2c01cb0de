/* The four samples round this fragment, in view space, on a grid of any fineness.
 * `v_item` is the basis, the instance, the steps of the drawn grid and 1 for a triangular patch. */

#define FINEST 8 /* More steps than any table has. */

struct Cell {
  vec2 within; /* From 0 to 1. */
  Limit low_low;
  Limit high_low;
  Limit low_high;
  Limit high_high;
};

/* Those of its tables. */
int finest_steps()
{
  return read_header(address(record(v_item.y, PATCHES).x), v_item.x >> 1).steps + (is_quartered(v_item.x) ? 1 : 0);
}

Limit cell_corner(Instance own, ivec2 ij, int steps)
{
  Limit limit = evaluate_drawn(address(record(v_item.y, PATCHES).x), address(record(v_item.y, GEOMETRY).y), v_item.x, ij, ivec2(steps));
  limit.du = to_view(own, limit.du, 0.0);
  limit.dv = to_view(own, limit.dv, 0.0);
  return limit;
}

Cell read_cell(int steps)
{
  Instance own = read_instance(v_item.y);
  steps = min(steps, finest_steps());
  int cuts = 1 << steps;
  ivec2 low = clamp(ivec2(v_parameter * float(cuts)), ivec2(0), ivec2(cuts - 1));
  if (v_item.w == 1) {
    low.x = min(low.x, cuts - 1 - low.y);
  }
  Cell cell;
  cell.within = v_parameter * float(cuts) - vec2(low);
  cell.low_low = cell_corner(own, low, steps);
  cell.high_low = cell_corner(own, low + ivec2(1, 0), steps);
  cell.low_high = cell_corner(own, low + ivec2(0, 1), steps);
  cell.high_high = cell_corner(own, low + ivec2(1, 1), steps);
  if (v_item.w == 1 && cell.within.x + cell.within.y <= 1.0) {
    /* A parallelogram makes bilinear interpolation linear over this triangle. */
    cell.high_high.du = cell.high_low.du + cell.low_high.du - cell.low_low.du;
    cell.high_high.dv = cell.high_low.dv + cell.low_high.dv - cell.low_low.dv;
  }
  else if (v_item.w == 1) {
    cell.low_low.du = cell.high_low.du + cell.low_high.du - cell.high_high.du;
    cell.low_low.dv = cell.high_low.dv + cell.low_high.dv - cell.high_high.dv;
  }
  return cell;
}

vec3 blend(Cell cell, vec3 low_low, vec3 high_low, vec3 low_high, vec3 high_high)
{
  vec2 t = cell.within;
  return mix(mix(low_low, high_low, t.x), mix(low_high, high_high, t.x), t.y);
}

Limit cell_tangents(Cell cell)
{
  Limit limit;
  limit.value = v_position;
  limit.du = blend(cell, cell.low_low.du, cell.high_low.du, cell.low_high.du, cell.high_high.du);
  limit.dv = blend(cell, cell.low_low.dv, cell.high_low.dv, cell.low_high.dv, cell.high_high.dv);
  return limit;
}
