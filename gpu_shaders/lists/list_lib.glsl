/* A list is made by entries that each add some items. Its `starts` has a texel per entry: the first
 * item, the number of items, the number of entries, and the number of items in the whole list. */

int list_size(sampler2D starts, int capacity)
{
  return min(int(texel(starts, 0).w), capacity);
}

/* The entry that an item comes from, its rank there, and how many items that entry has. */
ivec3 locate(sampler2D starts, int item)
{
  int low = 0;
  int high = int(texel(starts, 0).z);
  while (high - low > 1) {
    int middle = (low + high) >> 1;
    bool reached = texel(starts, middle).x <= float(item);
    low = reached ? middle : low;
    high = reached ? high : middle;
  }
  ivec2 own = ivec2(texel(starts, low).xy);
  return ivec3(low, item - own.x, own.y);
}
