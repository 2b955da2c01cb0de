/* The grid that one patch of one instance, an *item*, has in this view.
 *
 * A triangular patch is the lower half of its grid. Side k runs from corner k to the next.
 */

/* Adjacent patches round their shared edge differently. Overlapping by this many pixels closes
 * the pinholes that would leave. */
#define SKIRT 0.03

struct Grid {
  int instance;
  int index; /* Of the patch, in its pack. */
  int basis; /* See quarters_lib.glsl. */
  ivec2 steps; /* Along u and v. A triangle's are equal. */
  int level;   /* The higher of those, counted from the cage. */
  int sides; /* The steps of each side, in three bits. */
  bool triangular;
  float error; /* Pixels. */
  float material;
  float shell;
};

Grid read_grid(int item)
{
  vec4 head = texel(grids, 2 * item);
  vec4 facts = texel(grids, 2 * item + 1);
  int code = int(head.z);
  Grid grid;
  grid.instance = int(head.x);
  grid.index = int(head.y);
  grid.steps = (ivec2(code) >> ivec2(0, 19)) & 7;
  grid.level = (code >> 3) & 7;
  grid.sides = (code >> 6) & 4095;
  grid.triangular = ((code >> 18) & 1) == 1;
  grid.error = head.w;
  grid.basis = int(facts.y);
  grid.material = facts.z;
  grid.shell = facts.w;
  return grid;
}

int snap(int along, int side, Grid grid)
{
  int shift = grid.steps[side & 1] - ((grid.sides >> (3 * side)) & 7);
  return ((along + ((1 << shift) >> 1)) >> shift) << shift;
}

/* Move samples on a side to the nearest that the coarser neighbour has too. */
ivec2 stitch(ivec2 ij, Grid grid)
{
  ivec2 cuts = ivec2(1) << grid.steps;
  ij.x = grid.triangular ? min(ij.x, cuts.x - ij.y) : ij.x;
  if (ij.y == 0) {
    return ivec2(snap(ij.x, 0, grid), 0);
  }
  if (ij.x == 0) {
    return ivec2(0, snap(ij.y, grid.triangular ? 2 : 3, grid));
  }
  if (grid.triangular) {
    int i = snap(ij.x, 1, grid);
    return ij.x + ij.y == cuts.x ? ivec2(i, cuts.x - i) : ij;
  }
  if (ij.x == cuts.x) {
    return ivec2(cuts.x, snap(ij.y, 1, grid));
  }
  return ij.y == cuts.y ? ivec2(snap(ij.x, 2, grid), cuts.y) : ij;
}

/* `tables` and `points` are addresses, as they are stored. */
Limit evaluate_grid(float tables, float points, Grid grid, ivec2 ij)
{
  return evaluate_drawn(address(tables), address(points), grid.basis, ij, grid.steps);
}

float packed_skirt(vec3 away)
{
  ivec3 bytes = ivec3(clamp(away, -4.0, 4.0) * 31.0 + 128.5);
  return float(bytes.x | (bytes.y << 8) | (bytes.z << 16));
}

vec3 unpacked_skirt(float code)
{
  return (vec3((ivec3(int(code)) >> ivec3(0, 8, 16)) & 255) - 128.0) * (SKIRT / 31.0);
}
