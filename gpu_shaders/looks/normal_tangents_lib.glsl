/* The cross product of the surface's own tangents, at the full level however coarse the cell. */

vec3 surface_normal()
{
  return limit_normal(cell_tangents(read_cell(FINEST)));
}
