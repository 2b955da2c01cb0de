/* Measures each patch from its corners and its middle, once per deformation, in BOUNDS_SIZE texels:
 *   - a sphere round it;
 *   - the axis of its normals, and how far a normal strays from that;
 *   - how far it strays from one flat cell: along the normal (sag), and sideways (bow);
 *   - three for its corners and three for their normals, with the fourth of each down the w.
 *
 * The first three choose levels and never decide whether a line exists, so an estimate will do.
 * `range` is the number of patches, and the addresses of the tables and the points.
 */

void main()
{
  EACH(index, range.x) {
    Header header = read_header(range.y, index);
    int cuts = 1 << header.steps;
    Sums sums[5];
    for (int i = 0; i < 5; i++) {
      sums[i] = no_sums();
    }
    vec3 origin = vec3(0.0);
    int quad = 0;
    do {
      Controls controls = read_controls(range.z, header, quad, origin);
      origin = controls.origin;
      for (int i = 0; i < 5; i++) {
        ivec2 ij = i == 4 ? ivec2(cuts / 2) : ivec2(i & 1, i >> 1) * cuts;
        sums[i] = add_quad(sums[i], controls, header, quad, sample_index(header, ij));
      }
    } while (++quad < header.quads);

    Limit middle = limit_of(sums[4], origin);
    vec3 normal = limit_normal(middle);
    vec3 across = cross(normal, unit(middle.du));
    vec3 beside = cross(unit(middle.dv), normal);
    vec3 corners[4];
    vec3 normals[4];
    vec4 low = vec4(0.0);
    vec4 high = vec4(0.0);
    float radius = 0.0;
    float spread = 0.0;
    for (int i = 0; i < 4; i++) {
      Limit limit = limit_of(sums[i], origin);
      corners[i] = limit.value;
      normals[i] = limit_normal(limit);
      /* A curve whose slope varies by s strays s / 8 from its chord. In the middle they are 0. */
      vec4 slopes = vec4(dot(limit.du, normal), dot(limit.dv, normal), dot(limit.du, across), dot(limit.dv, beside));
      low = min(low, slopes);
      high = max(high, slopes);
      radius = max(radius, distance(limit.value, middle.value));
      spread = max(spread, distance(normals[i], normal));
    }
    vec4 strays = (high - low) / 8.0;
    bool is_sound = dot(normal, normal) > 0.5;
    int first = BOUNDS_SIZE * index;
    imageStore(target, folded(first), vec4(middle.value, radius));
    imageStore(target, folded(first + 1), vec4(normal, is_sound ? spread : 2.0));
    imageStore(target, folded(first + 2), vec4(is_sound ? strays.xz + strays.yw : vec2(radius), 0.0, 0.0));
    for (int i = 0; i < 3; i++) {
      imageStore(target, folded(first + 3 + i), vec4(corners[i], corners[3][i]));
      imageStore(target, folded(first + 6 + i), vec4(normals[i], normals[3][i]));
    }
  } NEXT(index, range.x);
}
