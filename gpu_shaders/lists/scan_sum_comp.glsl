/* Sums blocks of entries, or if `stage.x` is 1, blocks of those sums. */

void main()
{
  int count = stage.x == 0 ? entry_count() : blocks_of(entry_count());
  int blocks = blocks_of(count);
  EACH(block, blocks) {
    int first = block * range.z;
    imageStore(target, folded(block), sum_of(counts, first, min(first + range.z, count)));
  } NEXT(block, blocks);
}
