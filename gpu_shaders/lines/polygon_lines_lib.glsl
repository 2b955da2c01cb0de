/* Lines on polygon meshes run along the sides of triangles. A candidate is 3 * triangle + side. */

int way_of(int first_chunk, int local)
{
  return (int(texel(ways, first_chunk + local / CHUNK).x) >> (2 * (local % CHUNK))) & 3;
}

/* The way that the triangle across a side faces, as if it were wound like this one. */
int way_across(int first_chunk, vec4 geometry, vec4 links, int side)
{
  int way = way_of(first_chunk, int(max(links[side] - geometry.z, 0.0)));
  return (side_tags(links.w, side) & OPPOSED) != 0 ? 2 - way : way;
}

/* A bit for each side in the chunk that may carry a line. */
int polygon_candidates(int slot)
{
  ivec2 chunk = ivec2(texel(chunks, slot).xy);
  vec4 geometry = record(chunk.x, GEOMETRY);
  vec4 lines = record(chunk.x, LINES);
  vec4 selection = selection_of(chunk.x, 0);
  int normals = address(record(chunk.x, POLYGONS).x);

  /* Uneven scale multiplies the tangent of half an angle by its ratio at most. */
  vec2 angles = vec2(is_on(selection, RIDGE) ? selection.y : 4.0, is_on(selection, VALLEY) ? selection.z : 4.0);
  float least = 2.0 * atan(tan(min(min(angles.x, angles.y), 3.14) / 2.0) / instance_scale(chunk.x).z);
  int least_bend = int(least * (255.0 / 3.14159));

  int count = lines.w < 0.0 ? 0 : min(int(geometry.w) - CHUNK * chunk.y, CHUNK);
  int mask = 0;
  for (int i = 0; i < count; i++) {
    int index = int(geometry.z) + CHUNK * chunk.y + i;
    vec4 links = triangle_field(geometry, index, TRIANGLE_LINKS);
    ivec4 entries = chained_sides(lines, index);
    int bends = int(texel(heap, normals + 2 * index + 1).w);
    int way = way_of(slot - chunk.y, CHUNK * chunk.y + i);
    for (int side = 0; side < 3; side++) {
      int tags = side_tags(links.w, side);
      bool turns = is_on(selection, SILHOUETTE) && way != way_across(slot - chunk.y, geometry, links, side);
      bool bent = (tags & DIAGONAL) == 0 && ((bends >> (8 * side)) & 255) > least_bend;
      bool wanted = entries[side] >= 0 || ((tags & OWNER) != 0 && links[side] >= 0.0 && (turns || bent));
      mask |= (wanted ? 1 : 0) << (3 * i + side);
    }
  }
  return mask;
}

Segment polygon_segment(int slot, int candidate)
{
  ivec2 chunk = ivec2(texel(chunks, slot).xy);
  vec4 geometry = record(chunk.x, GEOMETRY);
  int local = CHUNK * chunk.y + candidate / 3;
  int index = int(geometry.z) + local;
  int side = candidate % 3;
  vec4 corners = triangle_field(geometry, index, TRIANGLE_CORNERS);
  vec4 links = triangle_field(geometry, index, TRIANGLE_LINKS);
  int tags = side_tags(links.w, side);
  bool joined = links[side] >= 0.0;
  int other = joined ? int(links[side]) : index;

  Instance own = read_instance(chunk.x);
  Segment found = no_segment(chunk.x);
  found.a = to_view(own, polygon_point(geometry, corners[side]), 1.0);
  found.b = to_view(own, polygon_point(geometry, corners[(side + 1) % 3]), 1.0);
  found.shell = shell_name(chunk.x, triangle_field(geometry, index, TRIANGLE_FACTS).y);
  vec3 direction = unit(found.b - found.a);
  vec3 apex = to_view(own, polygon_point(geometry, corners[(side + 2) % 3]), 1.0) - found.a;

  /* The angle is measured in view space, so that it is the same with the scale applied. */
  int normals = address(record(chunk.x, POLYGONS).x);
  float alike = (tags & OPPOSED) != 0 ? -1.0 : 1.0;
  vec3 left = normal_to_view(own, texel(heap, normals + 2 * index).xyz);
  vec3 right = normal_to_view(own, texel(heap, normals + 2 * other).xyz) * alike;
  float angle = dot(right, right) * dot(left, left) < 0.5 ? 0.0 : atan(length(cross(left, right)), dot(left, right));
  bool outside_out = has_flag(links.w, INVERTED) == (instance_scale(chunk.x).y < 0.0);
  bool convex = (dot(cross(left, right), direction) >= 0.0) == outside_out || angle > 3.13;
  vec4 selection = selection_of(chunk.x, 0);
  vec2 angles = (tags & SMOOTH) != 0 ? selection_of(chunk.x, 1).xy : selection.yz;
  int bent = convex ? RIDGE : VALLEY;
  bool is_bent = joined && (tags & DIAGONAL) == 0 && is_on(selection, bent) && angle > (convex ? angles.x : angles.y);

  int entry = chained_sides(record(chunk.x, LINES), index)[side];
  Segment chained = along_edge(found, max(entry, 0), vec2(0.0, 1.0));
  if (entry >= 0 && (is_bent || !yields(chained.kind))) {
    found = chained;
  }
  int way = way_of(slot - chunk.y, local);
  int other_way = joined ? way_across(slot - chunk.y, geometry, links, side) : way;
  if (yields(found.kind)) {
    found.kind = is_on(selection, SILHOUETTE) && way != other_way ? SILHOUETTE : is_bent ? bent : -1;
  }

  /* A sharp edge is exactly on the outline, unless a face was taken to face the other way. */
  vec3 sight = to_eye(found.a);
  vec2 facing = vec2(dot(left, sight), dot(right, sight));
  bvec2 overruled = lessThan(facing * vec2(ivec2(way, other_way) - 1), vec2(0.0));
  if (way != other_way && (!is_bent || any(overruled))) {
    vec2 shares = is_bent ? vec2(overruled) : vec2(1.0);
    vec3 normal = normal_to_view(own, texel(heap, normals + 2 * index + 1).xyz * shares.x +
                                      texel(heap, normals + 2 * other + 1).xyz * shares.y * alike);
    found.nudge = unit(normal - sight * dot(normal, sight)) * CLEAR;
    found.flags |= EITHER_SIDE;
  }
  if ((tags & FOOT) != 0) {
    found.nudge = unit(apex - direction * dot(apex, direction)) * 0.2;
    found.flags |= MOVED;
  }
  float other_material = triangle_field(geometry, other, TRIANGLE_CORNERS).w;
  bool shows = draws_lines(chunk.x, corners.w, float(way - 1)) ||
               draws_lines(chunk.x, other_material, float(other_way - 1) * alike) || corners.y == corners.z;
  found.flags |= shows ? 0 : CULLED;
  return found;
}
