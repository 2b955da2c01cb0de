/* A quick look at every chunk of triangles and then at every cell, for places that may hold a line.
 * Each gets their number, and a bit for each. `range` is the chunks and the capacity for cells. */

void store(int slot, int mask)
{
  imageStore(target, folded(slot), vec4(float(bitCount(mask)), float(mask), 0.0, 0.0));
}

void main()
{
#ifdef HAS_POLYGONS
  EACH(slot, range.x) {
    store(slot, polygon_candidates(slot));
  }
#endif
#ifdef HAS_PATCHES
  int count = list_size(cell_starts, range.y);
  EACH(index, count) {
    store(range.x + index, patch_candidates(index));
  }
#endif
}
