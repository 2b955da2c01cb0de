/* Erases terminators where a cast shadow covers their lit side too. `range.x` is the capacity. */

#define REACHES 8 /* Each is half as far again as the last, from one pixel. */

/* By the nearest pixel of its instance that faces the lamp. On a smooth surface that is some way off,
 * or there is none, and then it goes by the lightest. */
bool is_overcast(Segment piece, float t, vec2 across)
{
  vec2 size = vec2(textureSize(shadows, 0));
  vec2 middle = to_pixel(point_on(piece, t));
  float dark = -1.0;
  float lightest = (piece.flags & CONTOUR) != 0 ? 0.0 : 1.0;
  for (int i = 2 * REACHES - 1; i >= 0; i--) {
    vec2 aside = across * pow(1.5, float(i >> 1)) * float(1 - 2 * (i & 1));
    ivec2 pixel = ivec2(clamp((middle + aside) / view.lens.zw * size, vec2(0.0), size - 1.0));
    int name = int(texelFetch(owners, pixel, 0).x);
    vec2 shadow = texelFetch(shadows, pixel, 0).xy;
    bool is_own = instance_named(name) == piece.instance;
    dark = is_own && shadow.y > 0.5 ? shadow.x : dark;
    lightest = min(lightest, shadow.x);
  }
  return (dark < 0.0 ? lightest : dark) > 0.5;
}

void main()
{
  int count = list_size(starts, range.x);
  EACH(index, count) {
    Segment piece = read_segment(pieces, index);
    State state = read_state(index);
    vec2 left = left_of(piece);
    bool is_terminator = piece.kind == SHADOW && (piece.flags & IN_SIGHT) == 0;
    for (int todo = is_terminator ? state.visible : 0; todo != 0; todo &= todo - 1) {
      state.visible ^= is_overcast(piece, place_of(findLSB(todo)), left) ? todo & -todo : 0;
    }
    write_state(index, state);
  } NEXT(index, count);
}
