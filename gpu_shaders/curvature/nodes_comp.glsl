/* Writes each node's position and normal. `range` is the nodes, and the addresses of the points, of
 * a texel per node with its vertex or its patch and sample, and of the tables or the fans. */

void main()
{
  EACH(node, range.x) {
    ivec2 own = ivec2(texel(heap, range.z + node).xy);
#ifdef HAS_PATCHES
    Limit limit = evaluate(range.y, read_header(range.w, own.x), own.y);
    vec3 position = limit.value;
    vec3 normal = limit_normal(limit);
#else
    /* By angle, so that triangulation does not tilt it, and by area, so that a flat face stays flat. */
    vec3 position = texel(heap, range.y + own.x).xyz;
    vec3 normal = vec3(0.0);
    ivec3 fan = fan_of(range.w, node);
    for (int i = 0; i < fan.y; i++) {
      ivec2 others = ivec2(texel(heap, fan.x + i).xy);
      vec3 a = texel(heap, range.y + int(texel(heap, range.z + others.x).x)).xyz - position;
      vec3 b = texel(heap, range.y + int(texel(heap, range.z + others.y).x)).xyz - position;
      normal += cross(a, b) * acos(clamp(dot(unit(a), unit(b)), -1.0, 1.0));
    }
#endif
    imageStore(target, folded(2 * node), vec4(position, 0.0));
    imageStore(target, folded(2 * node + 1), vec4(unit(normal), 0.0));
  } NEXT(node, range.x);
}
