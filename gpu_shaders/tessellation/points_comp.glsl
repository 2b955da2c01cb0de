/* Evaluates every point of every grid into two texels, in view space: the position with its skirt,
 * and the normal with how squarely it faces the eye. `range.x` is the capacity. */

/* Axis-aligned views show many faces exactly edge on, where only rounding would decide which way
 * they face. The eye is moved aside by this angle, which no pixel shows. */
#define ASIDE vec3(2.3e-4, 1.7e-4, 0.0)

void main()
{
  int count = list_size(point_starts, range.x);
  EACH(index, count) {
    ivec3 found = locate(point_starts, index);
    Grid grid = read_grid(found.x);
    int cuts = 1 << grid.steps;
    int j = int((float(found.y) + 0.5) / float(cuts + 1));
    ivec2 ij = stitch(ivec2(found.y - j * (cuts + 1), j), grid);
    Limit limit = evaluate_grid(record(grid.instance, PATCHES).x, record(grid.instance, GEOMETRY).y, grid, ij);

    Instance own = read_instance(grid.instance);
    vec3 du = unit(to_view(own, limit.du, 0.0));
    vec3 dv = unit(to_view(own, limit.dv, 0.0));
    vec3 position = to_view(own, limit.value, 1.0);
    vec3 normal = unit(cross(du, dv));
    ivec2 reach = grid.triangular ? ivec2(ij.x + ij.y) : ij;
    vec2 outward = vec2(equal(reach, ivec2(cuts))) - 2.0 * vec2(equal(ij, ivec2(0)));
    /* At a pole a whole side is one point, and has to stay so. */
    vec2 speeds = vec2(length(limit.du), length(limit.dv));
    outward *= step(2e-3 * max(speeds.x, speeds.y), min(speeds.x, speeds.y));
    imageStore(target, folded(2 * index), vec4(position, packed_skirt(du * outward.x + dv * outward.y)));
    imageStore(target, folded(2 * index + 1), vec4(normal, dot(normal, to_eye(position) + ASIDE)));
  }
}
