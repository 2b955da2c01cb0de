/* Divides segments into pieces that are even on screen, and starts their states. `range.x` is the capacity. */

void main()
{
  int count = list_size(starts, range.x);
  EACH(index, count) {
    ivec3 found = locate(starts, index);
    Segment whole = read_segment(segments, found.x);
    float from = from_screen(whole.a, whole.b, float(found.y) / float(found.z));
    float to = found.y + 1 == found.z ? 1.0 : from_screen(whole.a, whole.b, float(found.y + 1) / float(found.z));
    Segment piece = part_of(whole, from, to);
    for (int field = 0; field < SEGMENT_SIZE; field++) {
      imageStore(target, folded(SEGMENT_SIZE * index + field), segment_texel(piece, field));
    }
    imageStore(first_states, folded(2 * index), vec4(0.0));
    imageStore(first_states, folded(2 * index + 1), vec4(piece.weight, 0.0, 0.0));
  } NEXT(index, count);
}
