/* Measures each patch from its corners and its middle, once per deformation, in three texels:
 *   - a sphere round it;
 *   - the axis of its normals, and how far a normal strays from that;
 *   - how far it strays from one flat cell: along the normal (sag), and sideways (bow).
 *
 * These choose levels and never decide whether a line exists, so an estimate will do.
 * `range` is the number of patches, and the addresses of the tables and the points.
 */

void main()
{
  EACH(index, range.x) {
    Header header = read_header(range.y, index);
    int cuts = 1 << header.steps;
    Limit middle;
    vec3 along, across, normal;
    vec4 low = vec4(1e30);
    vec4 high = vec4(-1e30);
    float radius = 0.0;
    float spread = 0.0;
    for (int i = 0; i < 5; i++) {
      ivec2 ij = i == 0 ? ivec2(cuts / 2) : ivec2(i & 1, (i - 1) >> 1) * cuts;
      Limit limit = evaluate(range.z, header, sample_index(header, ij));
      vec3 own = limit_normal(limit);
      if (i == 0) {
        middle = limit;
        normal = own;
        along = unit(limit.du);
        across = cross(normal, along);
      }
      /* A curve whose slope varies by s strays s / 8 from its chord. */
      vec3 beside = cross(unit(middle.dv), normal);
      vec4 slopes = vec4(dot(limit.du, normal), dot(limit.dv, normal), dot(limit.du, across), dot(limit.dv, beside));
      low = min(low, slopes);
      high = max(high, slopes);
      radius = max(radius, distance(limit.value, middle.value));
      spread = max(spread, distance(own, normal));
    }
    vec4 strays = (high - low) / 8.0;
    bool is_sound = dot(normal, normal) > 0.5;
    vec2 errors = is_sound ? strays.xz + strays.yw : vec2(radius);
    imageStore(target, folded(3 * index), vec4(middle.value, radius));
    imageStore(target, folded(3 * index + 1), vec4(normal, is_sound ? spread : 2.0));
    imageStore(target, folded(3 * index + 2), vec4(errors, 0.0, 0.0));
  }
}
