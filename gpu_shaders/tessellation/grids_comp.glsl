/* Settles each patch's grid, as grid_lib.glsl reads it, and counts its points.
 * A side takes the lowest level of the patches that meet there. `range` is the items, and 1 if
 * corners_comp.glsl makes the points of those with one cell. */

/* Along u and v, of the choice that has the item's cells. One that is not drawn holds back no other. */
ivec2 levels_of(int item)
{
  int cells = int(texel(cell_starts, item).y);
  int stored = int(texel(wished, item).x);
  int halved = (stored >> 18) & 7;
  ivec2 found = ivec2(8);
  for (int i = 0; i < 4; i++) {
    ivec2 choice = (ivec2(stored) >> ivec2(6 * i, 6 * i + 3)) & 7;
    found = 1 << (choice.x + choice.y - 2 * halved) == cells ? choice : found;
  }
  return found;
}

/* `across` is twice a patch's index, and 1 more if it is that patch's v that runs along the side. */
int level_along(int first_item, int across)
{
  ivec2 levels = levels_of(first_item + (across >> 1));
  return (across & 1) == 0 ? levels.x : levels.y;
}

float error_at(vec3 errors, ivec2 steps)
{
  vec2 size = 1.0 / vec2(ivec2(1) << steps);
  return dot(errors, vec3(size * size, size.x * size.y));
}

void main()
{
  EACH(item, range.x) {
    ivec2 own = ivec2(texel(items, item).xy);
    int index = int(record(own.x, GEOMETRY).z) + own.y;
    vec4 facts = patch_field(own.x, index, PATCH_FACTS);
    int cells = int(texel(cell_starts, item).y);
    int halved = has_flag(facts.x, CHILD) ? 1 : 0;
    ivec2 steps = cells == 0 ? ivec2(0) : levels_of(item) - halved;

    ivec4 near = ivec4(patch_field(own.x, index, PATCH_NEIGHBOURS));
    ivec4 far = ivec4(patch_field(own.x, index, PATCH_NEIGHBOURS + 1));
    int code = steps.x | ((max(steps.x, steps.y) + halved) << 3) | (steps.y << 19);
    ivec2 coarsest = steps;
    for (int side = 0; side < 4; side++) {
      int lowest = min(level_along(item - index, near[side]), level_along(item - index, far[side]));
      int side_steps = clamp(lowest - halved, 0, steps[side & 1]);
      code |= side_steps << (6 + 3 * side);
      coarsest[side & 1] = min(coarsest[side & 1], side_steps);
    }
    code |= (has_flag(facts.x, TRIANGULAR) ? 1 : 0) << 18;

    /* A side's level suits the neighbour too, whose error is within bounds at it. */
    vec3 errors = texel(wished, item).yzw;
    float error = max(error_at(errors, steps), min(error_at(errors, coarsest), 0.75));
    ivec2 points = (ivec2(1) << steps) + 1;
    imageStore(target, folded(2 * item), vec4(float(own.x), float(index), float(code), error));
    imageStore(target, folded(2 * item + 1), vec4(facts.x, patch_field(own.x, index, PATCH_BASIS).x, facts.zw));
    imageStore(counts, folded(item), vec4(cells > range.y ? float(points.x * points.y) : 0.0));
  } NEXT(item, range.x);
}
