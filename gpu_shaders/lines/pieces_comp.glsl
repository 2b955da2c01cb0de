/* Divides segments into pieces that are even on screen. `range.x` is the capacity. */

void main()
{
  int count = list_size(starts, range.x);
  EACH(index, count) {
    ivec3 found = locate(starts, index);
    Segment whole = read_segment(segments, found.x);
    float from = from_screen(whole.a, whole.b, float(found.y) / float(found.z));
    float to = found.y + 1 == found.z ? 1.0 : from_screen(whole.a, whole.b, float(found.y + 1) / float(found.z));
    Segment piece = part_of(whole, from, to);
    for (int field = 0; field < 4; field++) {
      imageStore(target, folded(4 * index + field), segment_texel(piece, field));
    }
  }
}
