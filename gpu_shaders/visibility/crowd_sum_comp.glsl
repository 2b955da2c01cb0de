/* Sums squares of CROWD_CELL pixels, each of which is 2 x 2 of `lengths`: all of their visible and
 * hidden line, and then the same with lines that coincide counted once. `range.xy` is how many
 * squares there are across and up. */

void main()
{
  int count = range.x * range.y;
  EACH(index, count) {
    int row = int((float(index) + 0.5) / float(range.x));
    ivec2 corner = 2 * ivec2(index - row * range.x, row);
    vec4 total = vec4(0.0);
    for (int i = 0; i < 4; i++) {
      vec2 own = texelFetch(lengths, corner + ivec2(i & 1, i >> 1), 0).xy;
      vec2 once = min(own, 1.2);
      total += vec4(own, once.x, own.x > 0.0 ? 0.0 : once.y);
    }
    imageStore(target, folded(index), total * (float(CROWD_CELL) / 2.0));
  } NEXT(index, count);
}
