/* Lines on limit surfaces, cell by cell. Candidates 0 and 1 are the silhouettes that cross a cell,
 * and 2 to 5 the sides of the patch that the cell lies on. */

#define ROUND_ENOUGH 0.5 /* The cosine of the widest turn between normals that still means an arc. */
#define HANDOVER 0.15    /* Pixels. */

struct Crossing {
  vec3 position;
  vec3 normal;
  float weight;
};

/* How far along a cubic its normal has made this share of its turn, if `early` of that is at its start. */
float turned_at(float share, float early)
{
  float rate = 3.0 * early - 1.0;
  return clamp(share / max(rate + sqrt(max(rate * rate - (6.0 * early - 3.0) * share, 0.0)), 1e-6), 0.0, 1.0);
}

/* The point where the normal has turned `t` of the way, on the arc that two points and their normals imply.
 * On a surface that stands for Blender's polygons, it is the nearest corner that shows as one. */
Crossing on_arc(vec3 a, vec3 b, vec3 normal_a, vec3 normal_b, float t, bool faceted)
{
  /* A circle leaves its chord as steeply at both ends. Beside a corner, only one end turns. */
  vec2 rises = vec2(dot(a - b, normal_a), dot(b - a, normal_b));
  bool is_arc = rises.x * rises.y > 0.0 && dot(normal_a, normal_b) > ROUND_ENOUGH;
  float bulge = is_arc ? 2.0 * rises.x * (rises.y / (rises.x + rises.y)) : 0.0;
  Crossing found;
  found.normal = mix(normal_a, normal_b, t);
  /* A normal that turns sideways says nothing of the arc. */
  float along = abs(rises.x + rises.y) / max(distance(a, b) * distance(normal_a, normal_b), 1e-30);
  float early = along > 0.1 ? clamp(rises.x / (rises.x + rises.y), 0.0, 1.0) : 0.5;
  t = faceted ? t : turned_at(t, mix(0.5, early, min(along * along, 1.0)));
  t = faceted && abs(bulge) > pixel_size(a) ? step(0.5, t) : t;
  found.weight = 1.0;
  found.position = mix(a, b, t) + found.normal * (faceted ? 0.0 : t * (1.0 - t) * bulge);
  return found;
}

float painted(GridCell cell, ivec2 ij)
{
#ifdef FIELDED
  return grid_field(cell, ij, 0).w;
#else
  return 1.0;
#endif
}

/* Which of a cell's four sides join a corner that faces the eye to one that does not. */
int turning_sides(GridCell cell)
{
  int front = 0;
  for (int corner = 0; corner < 4; corner++) {
    front |= (grid_point(cell, cell_corner_at(cell, corner), 1).w > 0.0 ? 1 : 0) << corner;
  }
  return (front ^ ((front >> 1) | (front << 3))) & 15;
}

int patch_candidates(int index)
{
  GridCell cell = read_grid_cell(index);
  Grid grid = read_grid(cell.item);
  vec4 lines = record(grid.instance, LINES);
  bool silhouettes = has_contours(selection_of(grid.instance, 0));
  int turning = silhouettes ? turning_sides(cell) : 0;
  int mask = turning == 0 ? 0 : turning == 15 ? 3 : 1;

  ivec4 entries = chained_sides(lines, grid.index);
  ivec4 places = rim_places(cell);
  int folds = silhouettes || is_on(selection_of(grid.instance, 0), SHADOW) ? int(texel(grids, 2 * cell.item + 1).x) >> FOLDS_SHIFT : 0;
  for (int side = 0; side < 4; side++) {
    bool wanted = entries[side] >= 0 || (entries[side] == UNDRAWN && ((folds >> side) & 1) == 1);
    mask |= (wanted && places[side] >= 0 ? 4 : 0) << side;
  }
  return lines.w >= 0.0 && is_inside(cell) ? mask : 0;
}

/* Go from the front corner to the back one, so that the next cell gets the very same point. */
Crossing crossing(GridCell cell, int side, bool faceted)
{
  ivec2 a = cell_corner_at(cell, side);
  ivec2 b = cell_corner_at(cell, side + 1);
  bool leaving = grid_point(cell, a, 1).w > 0.0;
  vec4 front = grid_point(cell, leaving ? a : b, 1);
  vec4 back = grid_point(cell, leaving ? b : a, 1);
  float t = front.w / max(front.w - back.w, 1e-30);
  Crossing found = on_arc(grid_point(cell, leaving ? a : b, 0).xyz, grid_point(cell, leaving ? b : a, 0).xyz, front.xyz, back.xyz, t, faceted);
  found.weight = mix(painted(cell, leaving ? a : b), painted(cell, leaving ? b : a), t);
  return found;
}

/* Marching squares. A cell has two crossings, or four. */
Segment contour(Segment found, GridCell cell, Grid grid, int which, bool faceted)
{
  int turning = turning_sides(cell);
  int first = which == 1 ? 2 : findLSB(turning);
  int second = turning == 15 ? first + 1 : findMSB(turning);
  Crossing a = crossing(cell, first, faceted);
  Crossing b = crossing(cell, second, faceted);
  found.a = a.position;
  found.b = b.position;
  found.weight = vec2(a.weight, b.weight);
  found.kind = SILHOUETTE;

  /* Step off the side on which the surface curves away from the line of sight. */
  bool front_on_left = grid_point(cell, cell_corner_at(cell, first), 1).w > 0.0;
  vec3 normal = unit(a.normal + b.normal);
  bool convex = (dot(cross(normal, b.position - a.position), to_eye(a.position)) >= 0.0) == front_on_left;
  found.nudge = (convex ? normal : -normal) * (CLEAR + min(grid.error, CLEAR));
  found.flags = CONTOUR | (faceted ? EITHER_SIDE : 0);
  return on_surface(found, unit(found.nudge), vec2(grid.material), vec2(-1.0, 1.0));
}

Segment rim(Segment found, GridCell cell, Grid grid, int side, bool faceted)
{
  /* Where the side is coarser than the grid, the first cell of each stretch takes all of it. */
  int cuts = cuts_along(cell, side);
  int stride = cuts >> ((grid.sides >> (3 * side)) & 7);
  int start = max(rim_places(cell)[side], 0);
  ivec2 from = on_side(cell, side, start);
  ivec2 to = on_side(cell, side, min(start + stride, cuts));
  vec2 t = vec2(float(start), float(start + stride)) / float(cuts);
  found.a = grid_point(cell, from, 0).xyz;
  found.b = grid_point(cell, to, 0).xyz;
  found.weight = vec2(painted(cell, from), painted(cell, to));
  vec4 own_a = grid_point(cell, from, 1);
  vec4 own_b = grid_point(cell, to, 1);

  int tags = int(patch_field(grid.instance, grid.index, side).w);
  Across across = step_across(cell, grid, side, (t.x + t.y) / 2.0);
  bool joined = across.first_cell >= 0;
  GridCell other = read_grid_cell(max(across.first_cell, 0));
  ivec2 places = ivec2(clamp(mix(across.ends.xx, across.ends.yy, t), 0.0, 1.0) * float(cuts_along(other, across.side)) + 0.5);
  float alike = across.ends.y > across.ends.x ? -1.0 : 1.0;
  vec4 other_a = joined ? grid_point(other, on_side(other, across.side, places.x), 1) * alike : own_a;
  vec4 other_b = joined ? grid_point(other, on_side(other, across.side, places.y), 1) * alike : own_b;

  vec3 sight = to_eye((found.a + found.b) / 2.0);
  vec2 facing = vec2(dot(own_a.xyz + own_b.xyz, sight), dot(other_a.xyz + other_b.xyz, sight)) / 2.0;
  vec2 way = sign(facing) * step(EDGE_ON, abs(facing));
  bool leads = (start & (stride - 1)) == 0;
  vec2 materials = vec2(grid.material, joined ? read_grid(other.item).material : grid.material);
  vec2 winding = vec2(way.x, joined ? way.y * alike : way.x);
  vec3 outward = unit(own_a.xyz + other_a.xyz) * (way.x == way.y ? way.x : sign(instance_scale(grid.instance).y));
  /* A crease that is a little rounded has one normal, and is on the outline where that is edge on. */
  found.flags = way.x != way.y || !joined || abs(facing.x) < 0.2 ? CONTOUR : 0;

  vec4 selection = selection_of(grid.instance, 0);
  int entry = chained_sides(record(grid.instance, LINES), grid.index)[side];
  if (entry >= 0) {
    /* Where a silhouette takes over from it, flat cells would hide it a few pixels too soon. */
    vec2 swing = abs(vec2(own_a.w - own_b.w, other_a.w - other_b.w));
    bvec2 turning = lessThan(abs(facing), min(1.5 * swing, 0.2));
    found.nudge = turning.x ? own_a.xyz * HANDOVER : turning.y ? other_a.xyz * HANDOVER : vec3(0.0);
    found.flags |= any(turning) ? EITHER_SIDE : 0;
    found = along_edge(found, entry, mix(vec2(float(tags & 3)), vec2(float(tags >> 2)), t) / 2.0);
    bool turns = is_on(selection, SILHOUETTE) && way.x != way.y;
    found.kind = !leads ? -1 : yields(found.kind) && turns ? SILHOUETTE : found.kind;
    return on_surface(found, outward, materials, winding);
  }

  /* The normal jumps at this edge. Both its sides get here, and the lit one draws a terminator. */
  vec2 lit = positive_span(vec2(dot(own_a.xyz, to_light(found.a)), dot(own_b.xyz, to_light(found.b))));
  vec2 dark = positive_span(-vec2(dot(other_a.xyz, to_light(found.a)), dot(other_b.xyz, to_light(found.b))));
  vec2 parting = vec2(max(lit.x, dark.x), min(lit.y, dark.y));
  if (parting.x < parting.y && is_on(selection, SHADOW) && (way.x == way.y || !has_contours(selection))) {
    found = part_of(found, parting.x, parting.y);
    found.kind = leads ? SHADOW : -1;
    return on_surface(found, outward, materials, winding);
  }

  /* A silhouette runs along it where only this side faces the eye. */
  vec2 own_span = positive_span(vec2(own_a.w, own_b.w));
  vec2 other_span = positive_span(-vec2(other_a.w, other_b.w));
  vec2 span = vec2(max(own_span.x, other_span.x), min(own_span.y, other_span.y));
  bvec2 by_own = equal(span, own_span);
  vec3 a = found.a;
  vec3 b = found.b;
  found.a = on_arc(a, b, (by_own.x ? own_a : other_a).xyz, (by_own.x ? own_b : other_b).xyz, span.x, faceted).position;
  found.b = on_arc(a, b, (by_own.y ? own_a : other_a).xyz, (by_own.y ? own_b : other_b).xyz, span.y, faceted).position;
  found.kind = leads && span.y > span.x && has_contours(selection) ? SILHOUETTE : -1;
  found.nudge = unit(own_a.xyz + other_a.xyz) * CLEAR;
  found.flags |= EITHER_SIDE | CONTOUR;
  return on_surface(found, outward, materials, winding);
}

Segment patch_segment(int index, int candidate)
{
  GridCell cell = read_grid_cell(index);
  Grid grid = read_grid(cell.item);
  bool faceted = has_flag(record(grid.instance, MATERIALS).w, FACETED);
  Segment found = no_segment(grid.instance);
  found.shell = shell_name(grid.instance, grid.shell);
  if (candidate < 2) {
    return contour(found, cell, grid, candidate, faceted);
  }
  return rim(found, cell, grid, candidate - 2, faceted);
}
