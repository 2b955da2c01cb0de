/* A quick look everywhere for places that may hold a line. Each entry gets their number, and some a
 * bit for each. In order, the entries are for:
 *   - chunks of triangles, up to `range.x`;
 *   - their facets, up to `spans.x`;
 *   - parts that a section cuts, up to `spans.y`;
 *   - squares of the picture's shadows, up to `spans.z`;
 *   - cells, each followed by its two facets if TRACED. `range.y` is the capacity for them.
 */

void store(int entry, int mask)
{
  imageStore(target, folded(entry), vec4(float(bitCount(mask)), float(mask), 0.0, 0.0));
}

void store_count(int entry, int count)
{
  imageStore(target, folded(entry), vec4(float(count), 0.0, 0.0, 0.0));
}

void main()
{
#ifdef HAS_POLYGONS
  EACH(slot, range.x) {
    store(slot, polygon_candidates(slot));
  } NEXT(slot, range.x);
#  ifdef TRACED
  int facets = spans.x - range.x;
  EACH(number, facets) {
    store_count(range.x + number, traced_candidates(polygon_facet(number)));
  } NEXT(number, facets);
#  endif
#endif
#ifdef CAPS
  int parts = spans.y - spans.x;
  EACH(part, parts) {
    store_count(spans.x + part, cap_candidates(part));
  } NEXT(part, parts);
#endif
#ifdef SHADOW_EDGES
  int squares = spans.z - spans.y;
  EACH(square, squares) {
    store(spans.y + square, shadow_candidates(square));
  } NEXT(square, squares);
#endif
#ifdef HAS_PATCHES
  int count = list_size(cell_starts, range.y);
  EACH(index, count) {
    store(spans.z + CELL_ENTRIES * index, patch_candidates(index));
    for (int i = 1; i < CELL_ENTRIES; i++) {
#  ifdef TRACED
      store_count(spans.z + CELL_ENTRIES * index + i, traced_candidates(cell_facet(2 * index + i - 1)));
#  endif
    }
  } NEXT(index, count);
#endif
}
