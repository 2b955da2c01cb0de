/* Counts the cells of each patch of each instance: as many as keep its error on screen within
 * bounds, then one and two levels fewer, then just one. `range` is the items, 1 if adaptive, and 1
 * in motion.
 */

/* These bound an error along the normal, of which a patch that faces the eye shows little. */
#define SURFACE_ERROR 0.75 /* Pixels. */
#define LINE_ERROR 0.2     /* Pixels, for a patch that has a line along it or can hold a silhouette. */
#define MOVING_ERROR 0.4   /* The same in motion, which may be half a pixel from the picture at rest. */
#define LINE_CELL 20.0     /* Pixels. A coarser grid would misplace the ends of silhouettes. */

void main()
{
  EACH(item, range.x) {
    ivec2 own = ivec2(texel(items, item).xy);
    int index = int(record(own.x, GEOMETRY).z) + own.y;
    vec4 tables = record(own.x, PATCHES);
    vec4 sphere = texel(heap, patch_bounds(own.x, index));
    vec4 cone = texel(heap, patch_bounds(own.x, index) + 1);
    vec4 facts = patch_field(own.x, index, PATCH_FACTS);

    vec4 centre = vec4(to_view(read_instance(own.x), sphere.xyz, 1.0), 1.0);
    float clearance = 1e30;
    for (int i = 0; i < 6; i++) {
      clearance = min(clearance, dot(view.planes[i], centre));
    }
    bool in_view = clearance > -1.5 * sphere.w * instance_scale(own.x).x;

    /* In object space the cone holds under any scale or mirror. */
    vec4 eye = instance_eye(own.x);
    vec3 sight = eye.xyz - sphere.xyz * eye.w;
    bool contour = abs(dot(cone.xyz, sight)) <= 1.1 * cone.w * (length(sight) + sphere.w * eye.w) + 1e-6;

    vec2 error = patch_error(own.x, index);
    vec4 selection = selection_of(own.x, 0);
    bool is_traced = is_on(selection, SHADOW) || is_on(selection, HATCH) || is_on(selection, SUGGESTIVE) ||
                     (is_cut(own.x) && abs(dot(view.section, centre)) < 1.5 * sphere.w * instance_scale(own.x).x);
    contour = contour || is_traced;
    float line_error = range.z == 1 ? MOVING_ERROR : LINE_ERROR;
    float excess = error.x / (contour || is_edged(own.x, index) ? line_error : SURFACE_ERROR);
    excess = max(excess, contour ? error.y * error.y / (LINE_CELL * LINE_CELL) : 0.0);
    float most = tables.z - (has_flag(facts.x, CHILD) ? 1.0 : 0.0);
    float steps = range.y == 1 ? min(ceil(log2(max(excess, 1.0)) / 2.0), most) : most;
    vec3 choices = clamp(steps - vec3(0.0, 1.0, 2.0), min(vec3(facts.yy, 0.0), most), vec3(most));
    imageStore(target, folded(item), vec4(ivec4(in_view ? 1 : 0) << ivec4(2 * ivec3(choices), 0)));
  } NEXT(item, range.x);
}
