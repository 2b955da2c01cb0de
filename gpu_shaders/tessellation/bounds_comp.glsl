/* Measures each patch from its corners and its middle, once per deformation, in BOUNDS_SIZE texels:
 *   - a sphere round it;
 *   - the axis of its normals, and how far a normal strays from that;
 *   - how far it strays from its chords along u and v: along the normal (sag), and in any direction;
 *   - three for its corners and three for their normals, with the fourth of each down the w.
 *
 * The first three choose levels and never decide whether a line exists, so an estimate will do.
 * `range` is the number of patches, the addresses of the tables and the points, and 1 for triangles.
 */

/* For a side that leaves and arrives these ways. A curve whose slope varies by s strays s / 8. */
vec2 strays(vec3 chord, vec3 start, vec3 end, vec3 start_normal, vec3 end_normal)
{
  float sag = abs(dot(chord, start_normal)) + abs(dot(chord, end_normal));
  float a = length(cross(unit(start), chord));
  float b = length(cross(unit(end), chord));
  /* Beside a crease it bends mostly at one end, and halving it helps less. */
  float lopsided = 1.2 * (2.0 * max(a, b) - min(a, b));
  return vec2(sag, max(max(a + b, lopsided), sag)) / 8.0;
}

void main()
{
  EACH(index, range.x) {
    Header header = read_header(range.y, index);
    int cuts = 1 << header.steps;
    Sums sums[5];
    for (int i = 0; i < 5; i++) {
      sums[i] = no_sums();
    }
    Sums next_u = no_sums();
    Sums next_v = no_sums();
    vec3 origin = vec3(0.0);
    int quad = 0;
    WHILE(quad < header.quads) {
      Controls controls = read_controls(range.z, header, quad, origin);
      origin = controls.origin;
      for (int i = 0; i < 5; i++) {
        ivec2 ij = i == 4 ? ivec2(cuts / 2) : ivec2(i & 1, i >> 1) * cuts;
        sums[i] = add_quad(sums[i], controls, header, quad, sample_index(header, ij));
      }
      next_u = add_quad(next_u, controls, header, quad, sample_index(header, ivec2(1, 0)));
      next_v = add_quad(next_v, controls, header, quad, sample_index(header, ivec2(0, 1)));
      quad++;
    } AGAIN(quad < header.quads);

    Limit middle = limit_of(sums[4], origin);
    vec3 normal = limit_normal(middle);
    Limit at[4];
    vec3 normals[4];
    vec3 centre = vec3(0.0);
    float radius = 0.0;
    float spread = 0.0;
    for (int i = 0; i < 4; i++) {
      at[i] = limit_of(sums[i], origin);
      normals[i] = limit_normal(at[i]);
      centre += (at[i].value - middle.value) / 4.0;
      radius = max(radius, distance(at[i].value, middle.value));
      spread = max(spread, distance(normals[i], normal));
    }
    /* At an irregular corner, tangents only span the plane. The next samples show where sides go. */
    at[0].du = limit_of(next_u, origin).value - at[0].value;
    at[0].dv = limit_of(next_v, origin).value - at[0].value;
    vec2 along_u = vec2(0.0);
    vec2 along_v = vec2(0.0);
    for (int i = 0; i < 2; i++) {
      int j = 2 * i;
      along_u = max(along_u, strays(at[j + 1].value - at[j].value, at[j].du, at[j + 1].du, normals[j], normals[j + 1]));
      along_v = max(along_v, strays(at[i + 2].value - at[i].value, at[i].dv, at[i + 2].dv, normals[i], normals[i + 2]));
    }
    /* A cushion bulges by more than its sides show. */
    float bulge = max(abs(dot(centre, normal)) - along_u.x - along_v.x, 0.0) / 2.0;
    vec4 errors = vec4(along_u.x, along_v.x, along_u.y, along_v.y) + bulge;
    if (range.w == 1) { /* A triangle has one level, and its fourth corner repeats its third. */
      vec2 first_side = strays(at[1].value - at[0].value, at[0].du, at[1].du, normals[0], normals[1]);
      vec2 slanted = strays(at[2].value - at[1].value, at[1].dv - at[1].du, at[2].dv - at[2].du, normals[1], normals[2]);
      vec2 last_side = strays(at[2].value - at[0].value, at[0].dv, at[2].dv, normals[0], normals[2]);
      errors = max(max(first_side, slanted), last_side).xxyy;
    }
    bool is_sound = dot(normal, normal) > 0.5;
    int first = BOUNDS_SIZE * index;
    imageStore(target, folded(first), vec4(middle.value, radius));
    imageStore(target, folded(first + 1), vec4(normal, is_sound ? spread : 2.0));
    imageStore(target, folded(first + 2), is_sound ? errors : vec4(radius));
    for (int i = 0; i < 3; i++) {
      imageStore(target, folded(first + 3 + i), vec4(at[i].value, at[3].value[i]));
      imageStore(target, folded(first + 6 + i), vec4(normals[i], normals[3][i]));
    }
  } NEXT(index, range.x);
}
