/* Makes a segment of each candidate, clips it to the view and counts its pieces: at the usual
 * length, at four times that, whole, and whole without the smallest.
 *
 * `range` is the chunks and the capacity.
 */

/* This comes before any division by depth. */
Segment clipped(Segment whole)
{
  vec2 span = vec2(0.0, 1.0);
  for (int i = 0; i < 6; i++) {
    float a = dot(view.planes[i], vec4(whole.a, 1.0));
    float b = dot(view.planes[i], vec4(whole.b, 1.0));
    span.x = a < 0.0 ? max(span.x, b < 0.0 ? 1.0 : a / (a - b)) : span.x;
    span.y = b < 0.0 ? min(span.y, a < 0.0 ? 0.0 : a / (a - b)) : span.y;
  }
  Segment part = part_of(whole, span.x, span.y);
  part.flags |= (span.x > 0.0 ? CUT_START : 0) | (span.y < 1.0 ? CUT_START << 1 : 0);
  part.kind = span.x < span.y ? whole.kind : -1;
  return part;
}

void main()
{
  int count = list_size(starts, range.y);
  EACH(index, count) {
    ivec3 found = locate(starts, index);
    int mask = int(texel(candidates, found.x).y);
    for (int i = 0; i < found.y; i++) {
      mask &= mask - 1;
    }
    Segment own = no_segment(0);
#ifdef HAS_POLYGONS
    if (found.x < range.x) {
      own = polygon_segment(found.x, findLSB(mask));
    }
#endif
#ifdef HAS_PATCHES
    if (found.x >= range.x) {
      own = patch_segment(found.x - range.x, findLSB(mask));
    }
#endif
    own = clipped(own);
    float size = distance(to_pixel(own.a), to_pixel(own.b));
    vec4 pieces = vec4(max(ceil(size / (vec2(1.0, 4.0) * LONGEST)), 1.0), 1.0, size > 1.0 ? 1.0 : 0.0);
    imageStore(counts, folded(index), own.kind >= 0 && size < 1e6 && own.a != own.b ? pieces : vec4(0.0));
    for (int field = 0; field < 4; field++) {
      imageStore(target, folded(4 * index + field), segment_texel(own, field));
    }
  }
}
