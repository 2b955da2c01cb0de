/* Stepping from a side of one patch to the patch across it. */

struct Across {
  int first_cell; /* Of the other patch, or -1 if there is none in view. */
  int side;
  vec2 ends; /* Where this side's start and end are along the other, which runs from 0 to 1. */
};

/* `t` is a place along the side: a whole face may have two neighbours there. */
Across step_across(GridCell cell, Grid grid, int side, float t)
{
  ivec3 stored = ivec3(patch_field(grid.instance, grid.index, side).xyz);
  int other = t < 0.5 ? stored.x : stored.y;
  int code = stored.z >> (t < 0.5 ? 0 : 8);
  vec2 own = texel(cell_starts, cell.item + (other < 0 ? 0 : other - grid.index)).xy;
  Across found;
  found.first_cell = other < 0 || own.y == 0.0 ? -1 : int(own.x);
  found.side = code & 3;
  found.ends = vec2((ivec2(code) >> ivec2(2, 5)) & 7) * 0.5 - 1.0;
  return found;
}
