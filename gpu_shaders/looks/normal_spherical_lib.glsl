/* Spherical-angular interpolation across the drawn cell, for each pixel on its own. */

vec3 surface_normal()
{
  Cell cell = read_cell(v_item.z);
  vec3 low = along_arc(limit_normal(cell.low_low), limit_normal(cell.high_low), cell.within.x);
  vec3 high = along_arc(limit_normal(cell.low_high), limit_normal(cell.high_high), cell.within.x);
  return along_arc(low, high, cell.within.y);
}
