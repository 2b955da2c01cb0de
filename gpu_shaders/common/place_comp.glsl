/* Takes every instance into view space. Positions in the world are the sum of two floats, so that
 * what is near the camera stays precise however far both are from the origin. */

void main()
{
  int count = int(view.blocks.w);
  EACH(instance, count) {
    int first = address(view.blocks.x) + RECORD_SIZE * instance;
    vec4 x = texel(heap, first);
    vec4 y = texel(heap, first + 1);
    vec4 z = texel(heap, first + 2);
    vec4 low = texel(heap, first + 3);
    vec3 place = vec3(x.w, y.w, z.w);
    vec3 offset = (place - view.origin.xyz) + (low.xyz - view.origin_low.xyz);
    mat4 linear = mat4(vec4(x.xyz, offset.x), vec4(y.xyz, offset.y), vec4(z.xyz, offset.z), vec4(0.0));
    x = linear * view.rows[0];
    y = linear * view.rows[1];
    z = linear * view.rows[2];
    vec3 centre = vec3(x.w, y.w, z.w);

    vec4 scale = texel(heap, first + SCALE);
    vec3 seen = in_perspective() ? -centre : vec3(0.0, 0.0, 1.0);
    vec3 eye = (cross(y.xyz, z.xyz) * seen.x + cross(z.xyz, x.xyz) * seen.y + cross(x.xyz, y.xyz) * seen.z) /
               dot(x.xyz, cross(y.xyz, z.xyz));
    float radius = low.w * scale.x;
    scale.w += 3e-7 * length(centre);
    float away = max(length(centre), radius);
    float density = exp2(floor(0.5 - log2(pixel_size(vec3(0.0, 0.0, -away)))));

    imageStore(target, folded(6 * instance), x);
    imageStore(target, folded(6 * instance + 1), y);
    imageStore(target, folded(6 * instance + 2), z);
    imageStore(target, folded(6 * instance + 3), in_perspective() ? vec4(eye, 1.0) : vec4(unit(eye), 0.0));
    imageStore(target, folded(6 * instance + 4), scale);
    imageStore(target, folded(6 * instance + 5), vec4(density));
  } NEXT(instance, count);
}
