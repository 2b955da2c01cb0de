/* Gives each piece the colour of its own surface nearby in `albedo`, or else that of its material. */

void main()
{
  int count = list_size(starts, range.x);
  EACH(index, count) {
    Segment piece = read_segment(pieces, index);
    State state = read_state(index);
    int owner = piece.instance - (has_flag(record(piece.instance, MATERIALS).w, CREST) ? 1 : 0);
    vec2 middle = to_pixel(point_on(piece, 0.5));
    vec4 total = vec4(palette_entry(owner, piece.material).rgb, 1.0) * 1e-4;
    for (int i = 0; i < 9; i++) {
      ivec2 pixel = in_targets(middle + vec2(float(i % 3 - 1), float(i / 3 - 1)) * 1.5);
      total += instance_at(pixel) == owner ? vec4(texelFetch(albedo, pixel, 0).rgb, 1.0) : vec4(0.0);
    }
    ivec3 bytes = ivec3(sqrt(clamp(total.rgb / total.a, 0.0, 1.0)) * 255.0 + 0.5);
    state.colour = in_tile(piece) ? float(bytes.r | (bytes.g << 8) | (bytes.b << 16)) : state.colour;
    write_state(index, state);
  } NEXT(index, count);
}
