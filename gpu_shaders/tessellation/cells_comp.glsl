/* Lists every cell of every grid, as grid_cell_lib.glsl reads them. `range.x` is the capacity. */

void main()
{
  int count = list_size(cell_starts, range.x);
  EACH(index, count) {
    ivec3 found = locate(cell_starts, index);
    Grid grid = read_grid(found.x);
    int code = found.y | (grid.steps << 12) | ((grid.triangular ? 1 : 0) << 15);
    imageStore(target, folded(index), vec4(texel(point_starts, found.x).x, float(found.x), float(code), 0.0));
  }
}
