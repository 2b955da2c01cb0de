/* Mean curvature: red where convex, blue where concave, white where it is zero. */

Light shade(vec3 position, vec3 normal)
{
  Cell cell = read_cell(FINEST);
  Limit at = cell_tangents(cell);
  float cuts = float(1 << finest_steps());
  /* Differences of normals, unlike those of tangents, do not depend on the parameters' speed. */
  vec3 a = limit_normal(cell.low_low);
  vec3 b = limit_normal(cell.high_low);
  vec3 c = limit_normal(cell.low_high);
  vec3 d = limit_normal(cell.high_high);
  vec3 turn_u = mix(b - a, d - c, cell.within.y) * cuts;
  vec3 turn_v = mix(c - a, d - b, cell.within.x) * cuts;
  vec3 area = cross(at.du, at.dv);
  float spread = dot(cross(turn_u, at.dv) + cross(at.du, turn_v), normal);
  float mean = spread / max(2.0 * length(area), 1e-30);
  float amount = mean * look.numbers.y / (1.0 + abs(mean * look.numbers.y));
  vec3 tint = amount > 0.0 ? vec3(0.8, 0.03, 0.02) : vec3(0.02, 0.12, 0.8);
  return lit(vec3(0.0), mix(vec3(0.9), tint, abs(amount)));
}
