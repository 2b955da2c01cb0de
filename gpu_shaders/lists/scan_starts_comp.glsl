/* Writes each entry's start. `stage.x` is the last channel that may be chosen. See list_lib.glsl. */

void main()
{
  int count = entry_count();
  int blocks = max(blocks_of(count), 1);
  EACH(block, blocks) {
    int group = block / range.z;
    vec4 earlier_groups = sum_of(group_sums, 0, group);
    vec4 totals = earlier_groups + sum_of(group_sums, group, blocks_of(blocks_of(count)));
    vec4 fits = step(totals, vec4(float(range.w)));
    int choice = min(fits.x > 0.0 ? 0 : fits.y > 0.0 ? 1 : fits.z > 0.0 ? 2 : 3, stage.x);
    float start = (earlier_groups + sum_of(block_sums, group * range.z, block))[choice];
    int end = max(min((block + 1) * range.z, count), 1);
    for (int index = block * range.z; index < end; index++) {
      float own = texel(counts, index)[choice];
      imageStore(target, folded(index), vec4(start, own, float(count), totals[choice]));
      start += own;
    }
  } NEXT(block, blocks);
}
