/* Writes the lists of points and cells, as grid_cell_lib.glsl reads them.
 *
 * A point is two texels in view space: its position with its skirt, and its normal with how squarely
 * it faces the eye. `range.y` is the capacity for cells.
 */

/* Axis-aligned views show many faces exactly edge on, where only rounding would decide which way
 * they face. The eye is moved aside by this angle, which no pixel shows. */
#define ASIDE vec3(2.3e-4, 1.7e-4, 0.0)

/* `ij` is stitched. `du` and `dv` are the ways that the grid runs there, of any length. */
void write_point(int index, Grid grid, ivec2 ij, vec3 position, vec3 normal, vec3 du, vec3 dv)
{
  ivec2 reach = grid.triangular ? ivec2(ij.x + ij.y) : ij;
  vec2 outward = vec2(equal(reach, ivec2(1) << grid.steps)) - 1.5 * vec2(equal(ij, ivec2(0)));
  /* At a pole a whole side is one point, and has to stay so. */
  vec2 speeds = vec2(length(du), length(dv));
  outward *= step(2e-3 * max(speeds.x, speeds.y), min(speeds.x, speeds.y)) / max(speeds, 1e-30);
  imageStore(target, folded(2 * index), vec4(position, packed_skirt(du * outward.x + dv * outward.y)));
  imageStore(target, folded(2 * index + 1), vec4(normal, dot(normal, to_eye(position) + ASIDE)));
}

void write_cell(int first_cell, int first_point, int item, Grid grid, ivec2 ij)
{
  int rank = (ij.y << grid.steps.x) + ij.x;
  int code = rank | (grid.steps.x << 12) | ((grid.triangular ? 1 : 0) << 15) | (grid.steps.y << 16);
  if (all(lessThan(ij, ivec2(1) << grid.steps)) && first_cell + rank < range.y) {
    imageStore(cell_list, folded(first_cell + rank), vec4(vec3(ivec3(first_point, item, code)), 0.0));
  }
}
