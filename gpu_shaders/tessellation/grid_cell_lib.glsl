/* One cell of a grid. It is drawn as two triangles, numbered twice the cell's index and one more:
 *
 *     (i, j + 1) +---0---+       Side k of a triangle runs anticlockwise from its corner k.
 *                | \ 1   |       The lower one starts at (i, j), and the upper at (i + 1, j + 1).
 *                2   \   2
 *                |   1 \ |
 *         (i, j) +---0---+
 */

struct GridCell {
  int first_point;
  int item;
  ivec2 ij;
  ivec2 cuts;
  bool triangular;
};

GridCell read_grid_cell(int index)
{
  ivec3 stored = ivec3(texel(cells, index).xyz);
  ivec2 steps = (ivec2(stored.z) >> ivec2(12, 16)) & 7;
  GridCell cell;
  cell.first_point = stored.x;
  cell.item = stored.y;
  cell.cuts = ivec2(1) << steps;
  cell.ij = ivec2(stored.z & (cell.cuts.x - 1), (stored.z & 4095) >> steps.x);
  cell.triangular = ((stored.z >> 15) & 1) == 1;
  return cell;
}

bool is_inside(GridCell cell)
{
  return !cell.triangular || cell.ij.x + cell.ij.y < cell.cuts.x;
}

/* `field` is one of the texels in write_grid_lib.glsl. */
vec4 grid_point(GridCell cell, ivec2 ij, int field)
{
  return texel(points, 2 * (cell.first_point + ij.y * (cell.cuts.x + 1) + ij.x) + field);
}

#ifdef FIELDED
vec4 grid_field(GridCell cell, ivec2 ij, int field)
{
  return texel(fields_at, 2 * (cell.first_point + ij.y * (cell.cuts.x + 1) + ij.x) + field);
}
#endif

/* Corners 0 to 3, anticlockwise from (i, j). */
ivec2 cell_corner_at(GridCell cell, int corner)
{
  return cell.ij + ivec2(((corner + 1) >> 1) & 1, (corner >> 1) & 1);
}

int cuts_along(GridCell cell, int side)
{
  return (side & 1) == 0 ? cell.cuts.x : cell.cuts.y;
}

/* The sample that is `along` cuts into a side of the patch. */
ivec2 on_side(GridCell cell, int side, int along)
{
  int back = cuts_along(cell, side) - along;
  if (cell.triangular) {
    return side == 0 ? ivec2(along, 0) : side == 1 ? ivec2(back, along) : ivec2(0, back);
  }
  return side == 0 ? ivec2(along, 0) : side == 1 ? ivec2(cell.cuts.x, along) : side == 2 ? ivec2(back, cell.cuts.y) : ivec2(0, back);
}

/* For each side of the patch, how many cuts into it the cell lies, or -1 if it is not on it. */
ivec4 rim_places(GridCell cell)
{
  ivec2 last = cell.cuts - 1;
  int i = cell.ij.x;
  int j = cell.ij.y;
  if (cell.triangular) {
    return ivec4(j == 0 ? i : -1, i + j == last.x ? j : -1, i == 0 ? last.y - j : -1, -1);
  }
  return ivec4(j == 0 ? i : -1, i == last.x ? j : -1, j == last.y ? last.x - i : -1, i == 0 ? last.y - j : -1);
}
