/* Makes the grids that have one cell, from the corners that bounds_comp.glsl has evaluated. Most of
 * a dense cage's are such. Their points come first in the list. `range.x` is the items. */

void main()
{
  EACH(item, range.x) {
    ivec2 cells = ivec2(texel(cell_starts, item).xy);
    if (cells.y == 1 && cells.x < range.y) {
      Grid grid = read_grid(item);
      Instance own = read_instance(grid.instance);
      int stored = patch_bounds(grid.instance, grid.index) + 3;
      vec3 positions[4];
      vec3 normals[4];
      for (int i = 0; i < 3; i++) {
        vec4 position = texel(heap, stored + i);
        vec4 normal = texel(heap, stored + 3 + i);
        positions[i] = position.xyz;
        positions[3][i] = position.w;
        normals[i] = normal.xyz;
        normals[3][i] = normal.w;
      }
      positions[3] = grid.triangular ? positions[2] : positions[3];
      normals[3] = grid.triangular ? normals[2] : normals[3];

      int first = 4 * min(item, cells.x); /* Both only grow from one such grid to the next. */
      for (int i = 0; i < 4; i++) {
        vec3 du = grid.triangular ? positions[1] - positions[0] : positions[i | 1] - positions[i & 2];
        vec3 dv = grid.triangular ? positions[2] - positions[0] : positions[i | 2] - positions[i & 1];
        ivec2 ij = grid.triangular && i == 3 ? ivec2(0, 1) : ivec2(i & 1, i >> 1);
        write_point(first + i, grid, ij, to_view(own, positions[i], 1.0), normal_to_view(own, normals[i]),
                    to_view(own, du, 0.0), to_view(own, dv, 0.0));
      }
      write_cell(cells.x, first, item, grid, ivec2(0));
    }
  } NEXT(item, range.x);
}
