/* An irregular quad is evaluated as its four children, but drawn as one patch, which can then be one cell.
 *
 * A drawn patch's *basis* is twice the index of its first patch in the tables, and 1 more if it is so
 * quartered. Child k starts at the quad's corner k, and its u runs along side k.
 */

/* A face errs four times as much as a child if it bends evenly, which bounds_comp.glsl measures. If it
 * does not, that holds only once its cells are small enough to resolve the bend. */
#define BY_QUARTERS 2.5

bool is_quartered(int basis)
{
  return (basis & 1) == 1;
}

/* At a sample of a grid that has been halved so often along u and v. */
Limit evaluate_drawn(int tables, int points, int basis, ivec2 ij, ivec2 steps)
{
  bool quartered = is_quartered(basis);
  ivec2 far = ivec2(greaterThan(2 * ij, ivec2(1) << steps));
  int quarter = quartered ? (far.x ^ far.y) | (far.y << 1) : 0;
  Header header = read_header(tables, (basis >> 1) + quarter);
  int finest = header.steps + (quartered ? 1 : 0);
  ij <<= finest - steps;
  ij = quarter >= 2 ? (1 << finest) - ij : ij;
  ij = (quarter & 1) == 1 ? ivec2(ij.y, (1 << finest) - ij.x) : ij;

  Limit limit = evaluate(points, header, sample_index(header, ij));
  float speed = !quartered ? 1.0 : quarter >= 2 ? -2.0 : 2.0;
  vec3 du = speed * ((quarter & 1) == 1 ? -limit.dv : limit.du);
  limit.dv = speed * ((quarter & 1) == 1 ? limit.du : limit.dv);
  limit.du = du;
  return limit;
}
