/* Walking from triangle to triangle, to the one that a line of sight passes through.
 * A triangle is named as in depth_lib.glsl: by its instance and its number. */

#define MOST_STEPS 24
#define MARGIN 0.01 /* Pixels. What lies exactly behind a triangle's side is behind the triangle. */

struct Triangle {
  vec3 a;
  vec3 b;
  vec3 c;
};

Triangle read_triangle(ivec2 name)
{
  Triangle found;
#ifdef HAS_POLYGONS
  if (name.x >= 0) {
    vec4 geometry = record(name.x, GEOMETRY);
    vec4 corners = triangle_field(geometry, name.y, TRIANGLE_CORNERS);
    Instance own = read_instance(name.x);
    found.a = to_view(own, polygon_point(geometry, corners.x), 1.0);
    found.b = to_view(own, polygon_point(geometry, corners.y), 1.0);
    found.c = to_view(own, polygon_point(geometry, corners.z), 1.0);
  }
#endif
#ifdef HAS_PATCHES
  if (name.x < 0) {
    GridCell cell = read_grid_cell(name.y >> 1);
    int first = 2 * (name.y & 1);
    found.a = grid_point(cell, cell_corner_at(cell, first), 0).xyz;
    found.b = grid_point(cell, cell_corner_at(cell, first + 1), 0).xyz;
    found.c = grid_point(cell, cell_corner_at(cell, first + 3), 0).xyz;
  }
#endif
  return found;
}

#ifdef HAS_PATCHES
int cell_triangle_across(int number, int side)
{
  GridCell cell = read_grid_cell(number >> 1);
  bool upper = (number & 1) == 1;
  int offset = side == 1 ? 0 : (side == 0 ? cell.cuts.x : 1) * (upper ? 1 : -1);
  int rim_side = cell.triangular ? (upper ? 3 : side) : side == 0 ? (upper ? 2 : 0) : upper ? 1 : 3;
  int along = side == 1 && !cell.triangular ? -1 : rim_places(cell)[rim_side];

  float t = (float(along) + 0.5) / float(cuts_along(cell, rim_side));
  Across across = step_across(cell, read_grid(cell.item), rim_side, t);
  GridCell other = read_grid_cell(max(across.first_cell, 0));
  int cuts = cuts_along(other, across.side);
  int place = clamp(int(mix(across.ends.x, across.ends.y, t) * float(cuts)), 0, cuts - 1);
  ivec2 ij = min(min(on_side(other, across.side, place), on_side(other, across.side, place + 1)), other.cuts - 1);
  bool other_upper = !other.triangular && (across.side == 1 || across.side == 2);
  int beyond = 2 * (across.first_cell + ij.y * other.cuts.x + ij.x) + (other_upper ? 1 : 0);
  return along < 0 ? (number ^ 1) + 2 * offset : across.first_cell < 0 ? -1 : beyond;
}
#endif

/* Or -1 at a border. */
int triangle_across(ivec2 name, int side)
{
  int found = -1;
#ifdef HAS_POLYGONS
  if (name.x >= 0) {
    found = int(triangle_field(record(name.x, GEOMETRY), name.y, TRIANGLE_LINKS)[side]);
  }
#endif
#ifdef HAS_PATCHES
  if (name.x < 0) {
    found = cell_triangle_across(name.y, side);
  }
#endif
  return found;
}

bool is_opaque(ivec2 name)
{
#ifdef HAS_POLYGONS
  float material = triangle_field(record(max(name.x, 0), GEOMETRY), name.y, TRIANGLE_CORNERS).w;
  return name.x < 0 || !has_flag(palette_entry(max(name.x, 0), material).w, SEE_THROUGH);
#else
  return true;
#endif
}

struct Walk {
  vec4 plane;  /* Of the triangle that covers the point, with its normal towards the eye; or zero. */
  bool turned; /* Whether the surface turned away first, and so surely does not cover it. */
};

Walk walk_to(ivec2 name, vec3 point, bool walking)
{
  vec3 sight = to_eye(point);
  float size = pixel_size(point);
  float winding = 0.0;
  Walk walk;
  walk.plane = vec4(0.0);
  walk.turned = false;
  int steps_left = walking ? MOST_STEPS : 0;
  WHILE(steps_left > 0) {
    Triangle own = read_triangle(name);
    vec3 a = (own.a - point) / size;
    vec3 b = (own.b - point) / size;
    vec3 c = (own.c - point) / size;
    vec3 normal = cross(b - a, c - a);
    vec3 inward_a = cross(sight, b - a);
    vec3 inward_b = cross(sight, c - b);
    vec3 inward_c = cross(sight, a - c);
    vec3 lengths = max(vec3(length(inward_a), length(inward_b), length(inward_c)), 1e-9);
    float width = dot(normal, sight) / max(lengths.x, max(lengths.y, lengths.z));

    /* A cell's second triangle may have no area, so the first with any sets the winding. */
    winding = winding == 0.0 && abs(width) > 1e-3 ? sign(width) : winding;
    vec3 inside = -vec3(dot(inward_a, a), dot(inward_b, b), dot(inward_c, c)) / lengths * winding;
    float least = min(inside.x, min(inside.y, inside.z));
    bool covers = least > -MARGIN && width * winding > 1e-3;
    if (covers) {
      normal = unit(normal) * winding;
      walk.plane = vec4(normal, dot(normal, a));
    }
    int side = winding == 0.0 ? 1 : least == inside.x ? 0 : least == inside.y ? 1 : 2;
    name.y = covers ? name.y : triangle_across(name, side);
    walk.turned = width * winding < -1e-3;
    steps_left = covers || name.y < 0 || walk.turned ? 0 : steps_left - 1;
  } AGAIN(steps_left > 0);
  walk.plane = is_opaque(ivec2(name.x, max(name.y, 0))) ? walk.plane : vec4(0.0);
  return walk;
}
