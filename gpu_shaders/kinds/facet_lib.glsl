/* The one tracer. A line is the zeros of a function that is linear over a *facet*: a triangle of a
 * polygon mesh, or half a cell of a limit surface. Its weight says where it is kept. */

/* The first three columns are the corners. */
struct Facet {
  mat4 positions; /* In view space, with the painted width in w. */
  mat4 normals;   /* Likewise, with the curvature towards the eye. */
  mat4 rests;     /* In object space before any deformation, with how fast that curvature grows. */
  int instance;   /* Or -1 if nothing is traced here. */
  float material;
  float shell;
};

vec3 across_corners(mat4 values, vec4 by)
{
  return (by * values).xyz;
}

bool has_zeros(vec3 values)
{
  return any(greaterThan(values, vec3(0.0))) && any(lessThanEqual(values, vec3(0.0)));
}

/* The shares of the corners at the two ends of the zeros, as the first two columns. */
mat4 zeros(vec3 values)
{
  bvec3 above = greaterThan(values, vec3(0.0));
  vec3 lone = above.y == above.z ? vec3(1.0, 0.0, 0.0) : above.x == above.z ? vec3(0.0, 1.0, 0.0) : vec3(0.0, 0.0, 1.0);
  float apex = dot(values, lone);
  vec3 a = mix(lone, lone.zxy, apex / (apex - dot(values, lone.zxy)));
  vec3 b = mix(lone, lone.yzx, apex / (apex - dot(values, lone.yzx)));
  return mat4(vec4(a, 0.0), vec4(b, 0.0), vec4(0.0), vec4(0.0));
}

Segment traced(Facet facet, mat4 ends, int kind)
{
  vec4 a = facet.positions * ends[0];
  vec4 b = facet.positions * ends[1];
  vec3 normal = unit((facet.normals * (ends[0] + ends[1])).xyz);
  Segment found = no_segment(facet.instance);
  found.a = a.xyz;
  found.b = b.xyz;
  found.weight = vec2(a.w, b.w);
  found.kind = kind;
  found.shell = shell_name(facet.instance, facet.shell);
  float facing = dot(normal, to_eye(a.xyz));
  return on_surface(found, normal * sign(facing), vec2(facet.material), vec2(facing));
}

#ifdef HAS_POLYGONS
Facet polygon_facet(int number)
{
  ivec2 chunk = ivec2(texel(chunks, number / CHUNK).xy);
  vec4 geometry = record(chunk.x, GEOMETRY);
  vec4 fields = record(chunk.x, FIELDS);
  int local = CHUNK * chunk.y + number % CHUNK;
  int index = int(geometry.z) + min(local, int(geometry.w) - 1);
  vec4 corners = triangle_field(geometry, index, TRIANGLE_CORNERS);
  ivec4 nodes = ivec4(texel(heap, address(fields.z) + index));
  Instance own = read_instance(chunk.x);
  Facet facet;
  for (int i = 0; i < 3; i++) {
    vec4 rest = texel(heap, address(fields.x) + int(corners[i]));
    vec2 radial = vec2(0.0);
#  ifdef CURVED
    radial = radial_curvature(chunk.x, address(fields.w), nodes[i]);
#  endif
    vec3 normal = texel(heap, address(fields.w) + NODE_SIZE * nodes[i] + 1).xyz;
    facet.positions[i] = vec4(to_view(own, polygon_point(geometry, corners[i]), 1.0), fields.x > 0.0 ? rest.w : 1.0);
    facet.normals[i] = vec4(normal_to_view(own, normal), radial.x);
    facet.rests[i] = vec4(fields.x > 0.0 ? rest.xyz : polygon_point(geometry, corners[i]), radial.y);
  }
  facet.positions[3] = facet.normals[3] = facet.rests[3] = vec4(0.0);
  facet.instance = local < int(geometry.w) && fields.z > 0.0 && nodes.w > 0 ? chunk.x : -1;
  facet.material = corners.w;
  facet.shell = triangle_field(geometry, index, TRIANGLE_FACTS).y;
  return facet;
}
#endif

#ifdef HAS_PATCHES
/* Numbered as in grid_cell_lib.glsl. */
Facet cell_facet(int number)
{
  GridCell cell = read_grid_cell(number >> 1);
  Grid grid = read_grid(cell.item);
  Facet facet;
  for (int i = 0; i < 3; i++) {
    ivec2 ij = cell_corner_at(cell, 2 * (number & 1) + i + (i >> 1));
    vec4 rest = grid_field(cell, ij, 0);
    vec2 radial = grid_field(cell, ij, 1).xy;
    facet.positions[i] = vec4(grid_point(cell, ij, 0).xyz, rest.w);
    facet.normals[i] = vec4(grid_point(cell, ij, 1).xyz, radial.x);
    facet.rests[i] = vec4(rest.xyz, radial.y);
  }
  facet.positions[3] = facet.normals[3] = facet.rests[3] = vec4(0.0);
  facet.instance = is_inside(cell) && record(grid.instance, LINES).w >= 0.0 ? grid.instance : -1;
  facet.material = grid.material;
  facet.shell = grid.shell;
  return facet;
}
#endif
