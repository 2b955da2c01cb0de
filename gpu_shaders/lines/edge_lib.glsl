/* Lines along edges, which the host has chained. See `drawing/buffers/chains.py`. */

/* The kinds that are on as bits, and the ridge and valley angles; then those for smooth edges. */
vec4 selection_of(int instance, int field)
{
  return texel(heap, address(view.blocks.z) + SELECTION_SIZE * int(max(record(instance, LINES).w, 0.0)) + field);
}

bool is_on(vec4 selection, int kind)
{
  return ((int(selection.x) >> kind) & 1) == 1;
}

/* For each side of a triangle or patch, its edge's place in the chains, or -1. */
ivec4 chained_sides(vec4 lines, int index)
{
  return ivec4(texel(heap, address(lines.x) + index));
}

/* Gives a segment the kind and lengths of its edge, over which it runs between these fractions. */
Segment along_edge(Segment own, int entry, vec2 fractions)
{
  vec4 lines = record(own.instance, LINES);
  vec4 link = texel(heap, address(lines.y) + entry);
  vec4 lengths = texel(heap, address(lines.z) + entry) * abs(instance_scale(own.instance).y);
  Segment found = own;
  found.chain = link.x;
  found.kind = int(link.y);
  found.loop = lengths.z;
  found.along = mix(lengths.xx, lengths.yy, fractions);

  /* Turn it to run the way of its chain, and flag the chain's ends if it reaches them. */
  if ((fractions.y < fractions.x) != (link.w > 0.5)) {
    found.a = own.b;
    found.b = own.a;
    found.along = found.along.yx;
    fractions = fractions.yx;
  }
  fractions = link.w > 0.5 ? 1.0 - fractions : fractions;
  found.flags |= int(link.z) & ((fractions.x < 1e-4 ? START_FLAGS : 0) | (fractions.y > 0.9999 ? START_FLAGS << 1 : 0));
  return found;
}

/* Ridges and valleys become silhouettes where they are on one. */
bool yields(int kind)
{
  return kind < 0 || kind == RIDGE || kind == VALLEY;
}

/* Whether a face of this material shows, given which way it faces as wound. */
bool draws_lines(int instance, float material, float facing)
{
  float flags = palette_entry(instance, material).w;
  return !has_flag(flags, CULLS_BACK) || facing * instance_scale(instance).y > 0.0;
}
