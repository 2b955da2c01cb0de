/* What has been found out about a piece. Each pass reads `states` and writes them all anew. */

struct State {
  int visible; /* A bit for each of BITS places, like the next two. */
  int hidden;
  int outline; /* Some of those that are visible. */
  float colour; /* Of its surface: three bytes, each the square root of a linear value. */
  vec2 weight; /* At its ends. */
  vec2 crowd; /* Other lines per pixel of a style beside its visible parts, and its hidden ones. */
};

State read_state(int index)
{
  vec4 masks = texel(states, 2 * index);
  vec4 widths = texel(states, 2 * index + 1);
  State state;
  state.visible = int(masks.x);
  state.hidden = int(masks.y);
  state.outline = int(masks.z);
  state.colour = masks.w;
  state.weight = widths.xy;
  state.crowd = widths.zw;
  return state;
}

/* The point of a piece that lies this far along it on screen. */
vec3 point_on(Segment piece, float t)
{
  return mix(piece.a, piece.b, from_screen(piece.a, piece.b, t));
}

/* Of unit length, on screen. */
vec2 left_of(Segment piece)
{
  vec2 ahead = unit(vec3(to_pixel(piece.b) - to_pixel(piece.a), 0.0)).xy;
  return vec2(-ahead.y, ahead.x);
}

float place_of(int bit)
{
  return (float(bit) + 0.5) / float(BITS);
}
