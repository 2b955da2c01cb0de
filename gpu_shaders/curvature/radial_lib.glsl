/* A node's curvature towards the eye, and how fast that grows towards the eye, after DeCarlo,
 * Finkelstein, Rusinkiewicz and Santella. Lengths are in radii of the object. See node_lib.glsl. */

vec2 radial_curvature(int instance, int nodes, int node)
{
  int first = nodes + NODE_SIZE * node;
  vec4 eye = instance_eye(instance);
  vec3 sight = unit(eye.xyz - texel(heap, first).xyz * eye.w);
  vec3 normal = texel(heap, first + 1).xyz;
  vec3 tangent = texel(heap, first + 2).xyz;
  float radius = record(instance, 3).w;
  vec3 curvature = texel(heap, first + 3).xyz * radius;
  vec4 changes = texel(heap, first + 4) * radius * radius;

  float facing = dot(normal, sight);
  vec2 w = vec2(dot(sight, tangent), dot(sight, cross(normal, tangent)));
  float sine = max(length(w), 1e-6);
  w /= sine;
  float radial = dot(curvature, vec3(w.x * w.x, 2.0 * w.x * w.y, w.y * w.y));
  float twist = dot(curvature, vec3(-w.x * w.y, w.x * w.x - w.y * w.y, w.x * w.y));
  float growth = dot(changes, vec4(w.x * w.x * w.x, 3.0 * w.x * w.x * w.y, 3.0 * w.x * w.y * w.y, w.y * w.y * w.y));
  /* The way to the eye turns as one moves along it. Seen from behind, every curvature is reversed. */
  growth = growth * sign(facing) - 2.0 * twist * twist * abs(facing) / sine;
  /* Where the surface faces the eye, no small turn of the view would make a contour. */
  return vec2(radial * sine * sine, growth * smoothstep(0.35, 0.75, sine));
}
