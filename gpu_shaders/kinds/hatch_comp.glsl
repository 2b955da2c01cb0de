/* Gives pieces of hatching their weight, from the light and the cast shadows.
 * `range.x` is the capacity. */

float weight_at(Segment piece, float t)
{
  vec3 point = point_on(piece, t);
  float light = max(mix(piece.nudge.x, piece.nudge.y, t), 0.0) * (1.0 - cast_shadow(point));
  float apart = mix(piece.along.x, piece.along.y, t) / pixel_size(point);
  return stripe_weight(hatching_of(piece.instance), int(-1.0 - piece.chain), light, apart);
}

void main()
{
  int count = list_size(starts, range.x);
  EACH(index, count) {
    Segment piece = read_segment(pieces, index);
    State state = read_state(index);
    bool is_tone = piece.kind == HATCH && (piece.flags & ON_CAP) == 0;
    vec2 weights = vec2(-1.0);
    for (int todo = is_tone ? state.visible : 0; todo != 0; todo &= todo - 1) {
      float weight = weight_at(piece, place_of(findLSB(todo)));
      if (weight > 0.0) {
        weights = vec2(weights.x < 0.0 ? weight : weights.x, weight);
      }
      else {
        state.visible ^= todo & -todo;
      }
    }
    state.weight *= is_tone ? max(weights, 0.0) : vec2(1.0);
    write_state(index, state);
  } NEXT(index, count);
}
