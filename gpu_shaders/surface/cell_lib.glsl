/* The four samples round this fragment, in view space, on a grid of any fineness.
 * `v_item` is the patch, the instance, the steps of the drawn grid and 1 for a triangular patch. */

#define FINEST 8 /* More steps than any table has. */

struct Cell {
  vec2 within; /* From 0 to 1. */
  Limit low_low;
  Limit high_low;
  Limit low_high;
  Limit high_high;
};

Header own_header()
{
  return read_header(address(record(v_item.y, PATCHES).x), v_item.x);
}

Limit cell_corner(Header header, Instance own, ivec2 ij)
{
  Limit limit = evaluate(address(record(v_item.y, GEOMETRY).y), header, sample_index(header, ij));
  limit.du = to_view(own, limit.du, 0.0);
  limit.dv = to_view(own, limit.dv, 0.0);
  return limit;
}

Cell read_cell(int steps)
{
  Header header = own_header();
  Instance own = read_instance(v_item.y);
  steps = min(steps, header.steps);
  int cuts = 1 << steps;
  int stride = 1 << (header.steps - steps);
  ivec2 low = clamp(ivec2(v_parameter * float(cuts)), ivec2(0), ivec2(cuts - 1));
  if (v_item.w == 1) {
    low.x = min(low.x, cuts - 1 - low.y);
  }
  Cell cell;
  cell.within = v_parameter * float(cuts) - vec2(low);
  cell.low_low = cell_corner(header, own, low * stride);
  cell.high_low = cell_corner(header, own, (low + ivec2(1, 0)) * stride);
  cell.low_high = cell_corner(header, own, (low + ivec2(0, 1)) * stride);
  cell.high_high = cell_corner(header, own, (low + ivec2(1, 1)) * stride);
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
