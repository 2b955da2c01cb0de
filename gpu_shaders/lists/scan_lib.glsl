/* Prefix sums, which turn a count per entry into a place in a list, with no atomics.
 *
 * Entries are summed in blocks, and those in blocks again. The four channels of a count are
 * alternatives from fine to coarse, and the first whose total fits the capacity is used.
 *
 * `range` is the entries that are always there, the capacity of the list `within`, each of whose
 * items adds `stage.y` more, the width of a block and the capacity.
 */

int entry_count()
{
  return range.x + stage.y * min(int(texel(within, 0).w), range.y);
}

int blocks_of(int count)
{
  return (count + range.z - 1) / range.z;
}

vec4 sum_of(sampler2D data, int first, int end)
{
  vec4 total = vec4(0.0);
  for (int index = first; index < end; index++) {
    total += texel(data, index);
  }
  return total;
}
