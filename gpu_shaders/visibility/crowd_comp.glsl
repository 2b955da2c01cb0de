/* Finds how many lines run beside each piece. `range` is the capacity, and the squares across and up. */

#define USUAL 1.5 /* Lines. A junction of three counts as so many, and is no crowd. */

void main()
{
  int count = list_size(starts, range.x);
  EACH(index, count) {
    Segment piece = read_segment(pieces, index);
    State state = read_state(index);
    vec2 at = to_pixel(point_on(piece, 0.5)) / view.lens.zw * vec2(range.yz) - 0.5;
    vec4 total = vec4(0.0);
    for (int i = 0; i < 16; i++) {
      ivec2 cell = ivec2(floor(at)) + ivec2(i & 3, i >> 2) - 1;
      vec2 tent = max(1.0 - abs(vec2(cell) - at) / 2.0, 0.0);
      cell = clamp(cell, ivec2(0), range.yz - 1);
      total += texel(sums, cell.y * range.y + cell.x) * tent.x * tent.y;
    }
    /* One straight line sums to about this reach. Hidden lines give way to both kinds. */
    float reach = 2.0 * float(CROWD_CELL);
    vec2 all_lines = vec2(total.x, total.x + total.y) / reach;
    vec2 distinct = vec2(total.z, total.z + total.w) / reach;
    /* Lines that share pixels are a crowd only where most pixels have one. Elsewhere they merge. */
    vec2 lines = mix(distinct, all_lines, smoothstep(2.4, 4.0, distinct));
    state.crowd = piece.kind == HATCH ? vec2(0.0) : max(lines - USUAL, 0.0) / reach;
    write_state(index, state);
  } NEXT(index, count);
}
