/* Settles each patch's grid, as grid_lib.glsl reads it, and counts its points.
 * A side takes the lowest level of the patches that meet there. `range` is the items, and 1 if
 * corners_comp.glsl makes the points of those with one cell. */

/* The level of the item, counted from the cage. One that is not drawn holds back no other. */
int level_of(int item, int instance, int index)
{
  int cells = int(texel(cell_starts, item).y);
  int halved = has_flag(patch_field(instance, index, PATCH_FACTS).x, CHILD) ? 1 : 0;
  return cells == 0 ? 8 : findMSB(cells) / 2 + halved;
}

void main()
{
  EACH(item, range.x) {
    ivec2 own = ivec2(texel(items, item).xy);
    int index = int(record(own.x, GEOMETRY).z) + own.y;
    vec4 facts = patch_field(own.x, index, PATCH_FACTS);
    int cells = int(texel(cell_starts, item).y);
    int steps = max(findMSB(cells), 0) / 2;
    int level = steps + (has_flag(facts.x, CHILD) ? 1 : 0);

    ivec4 near = ivec4(patch_field(own.x, index, PATCH_NEIGHBOURS));
    ivec4 far = ivec4(patch_field(own.x, index, PATCH_NEIGHBOURS + 1));
    int code = steps | (level << 3);
    int coarsest = steps;
    for (int side = 0; side < 4; side++) {
      int lowest = min(level_of(item + near[side] - index, own.x, near[side]),
                       level_of(item + far[side] - index, own.x, far[side]));
      int side_steps = clamp(lowest - level + steps, 0, steps);
      code |= side_steps << (6 + 3 * side);
      coarsest = min(coarsest, side_steps);
    }
    code |= (has_flag(facts.x, TRIANGULAR) ? 1 : 0) << 18;

    /* A side's level suits the neighbour too, whose error is within bounds at it. */
    float error = patch_error(own.x, index).x;
    error = max(error / float(1 << (2 * steps)), min(error / float(1 << (2 * coarsest)), 0.75));
    int points = ((1 << steps) + 1) * ((1 << steps) + 1);
    imageStore(target, folded(2 * item), vec4(float(own.x), float(index), float(code), error));
    imageStore(target, folded(2 * item + 1), facts);
    imageStore(counts, folded(item), vec4(cells > range.y ? float(points) : 0.0));
  } NEXT(item, range.x);
}
