/* Makes the grids that have one cell, from the corners that bounds_comp.glsl has evaluated. Most of
 * a dense cage's are such. Their points come first in the list. `range.x` is the items. */

void main()
{
  EACH(item, range.x) {
    ivec2 cells = ivec2(texel(cell_starts, item).xy);
    if (cells.y == 1 && cells.x < range.y) {
      Grid grid = read_grid(item);
      Instance own = read_instance(grid.instance);
      mat4 positions = patch_corners(patch_bounds(grid.instance, grid.index), 3);
      mat4 normals = patch_corners(patch_bounds(grid.instance, grid.index), 6);

      int first = 4 * min(item, cells.x); /* Both only grow from one such grid to the next. */
      for (int i = 0; i < 4; i++) {
        vec4 du = grid.triangular ? positions[1] - positions[0] : positions[i | 1] - positions[i & 2];
        vec4 dv = grid.triangular ? positions[2] - positions[0] : positions[i | 2] - positions[i & 1];
        ivec2 ij = grid.triangular && i == 3 ? ivec2(0, 1) : ivec2(i & 1, i >> 1);
        write_point(first + i, grid, ij, to_view(own, positions[i].xyz, 1.0), normal_to_view(own, normals[i].xyz),
                    to_view(own, du.xyz, 0.0), to_view(own, dv.xyz, 0.0));
      }
      write_cell(cells.x, first, item, grid, ivec2(0));
    }
  } NEXT(item, range.x);
}
