/* Fits each node's curvature to its neighbours by least squares. With `range.z` 0 it reads two
 * texels a node, and fits to how their normals turn. With 1 it reads its own result, and fits to how
 * their curvatures differ, which smooths those too. `range.xy` is the nodes and their fans. */

/* A node's curvature along, between and across two directions near its tangent plane. */
vec3 curvature_in(int node, vec3 u, vec3 v)
{
  vec3 normal = texel(source, NODE_SIZE * node + 1).xyz;
  vec3 tangent = texel(source, NODE_SIZE * node + 2).xyz;
  vec3 own = texel(source, NODE_SIZE * node + 3).xyz;
  vec2 a = vec2(dot(u, tangent), dot(u, cross(normal, tangent)));
  vec2 b = vec2(dot(v, tangent), dot(v, cross(normal, tangent)));
  return vec3(dot(own, vec3(a.x * a.x, 2.0 * a.x * a.y, a.y * a.y)),
              dot(own, vec3(a.x * b.x, a.x * b.y + a.y * b.x, a.y * b.y)),
              dot(own, vec3(b.x * b.x, 2.0 * b.x * b.y, b.y * b.y)));
}

void main()
{
  int stride = range.z == 0 ? 2 : NODE_SIZE;
  EACH(node, range.x) {
    vec3 position = texel(source, stride * node).xyz;
    vec3 normal = texel(source, stride * node + 1).xyz;
    vec3 u = unit(cross(normal, abs(normal.x) < 0.7 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 1.0, 0.0)));
    vec3 v = cross(normal, u);
    vec3 own = range.z == 0 ? vec3(0.0) : texel(source, NODE_SIZE * node + 3).xyz;

    vec3 moments = vec3(0.0);
    vec3 along_u = vec3(0.0);
    vec3 along_v = vec3(0.0);
    vec3 mean = vec3(0.0);
    ivec3 fan = fan_of(range.y, node);
    for (int i = 0; i < 2 * fan.y; i++) {
      int other = int(texel(heap, fan.x + (i >> 1))[i & 1]);
      vec3 offset = texel(source, stride * other).xyz - position;
      float away = max(length(offset), 1e-20);
      vec2 way = vec2(dot(offset, u), dot(offset, v)) / away;
      vec3 turn = texel(source, stride * other + 1).xyz - normal;
      vec3 change = range.z == 0 ? vec3(dot(turn, u), dot(turn, v), 0.0) : curvature_in(other, u, v) - own;
      moments += vec3(way.x * way.x, way.x * way.y, way.y * way.y);
      along_u += change * way.x / away;
      along_v += change * way.y / away;
      mean += change / float(4 * fan.y);
    }
    float determinant_of = moments.x * moments.z - moments.y * moments.y + 1e-3;
    vec3 by_u = (along_u * moments.z - along_v * moments.y) / determinant_of;
    vec3 by_v = (along_v * moments.x - along_u * moments.y) / determinant_of;
    vec3 curvature = range.z == 0 ? vec3(by_u.x, (by_u.y + by_v.x) / 2.0, by_v.y) : own + mean;
    vec4 changes = vec4(by_u.x, (by_v.x + 2.0 * by_u.y) / 3.0, (by_u.z + 2.0 * by_v.y) / 3.0, by_v.z);
    imageStore(target, folded(NODE_SIZE * node), vec4(position, 0.0));
    imageStore(target, folded(NODE_SIZE * node + 1), vec4(normal, 0.0));
    imageStore(target, folded(NODE_SIZE * node + 2), vec4(u, 0.0));
    imageStore(target, folded(NODE_SIZE * node + 3), vec4(curvature, 0.0));
    imageStore(target, folded(NODE_SIZE * node + 4), changes);
  } NEXT(node, range.x);
}
