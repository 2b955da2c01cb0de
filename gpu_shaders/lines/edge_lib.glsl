/* Lines along edges, which the host has chained. See `drawing/buffers/chains.py`. */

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
    found.weight = own.weight.yx;
    fractions = fractions.yx;
  }
  fractions = link.w > 0.5 ? 1.0 - fractions : fractions;
  found.flags |= int(link.z) & ((fractions.x < 1e-4 ? START_FLAGS : 0) | (fractions.y > 0.9999 ? START_FLAGS << 1 : 0));
  return found;
}

/* These become silhouettes where they are on one. */
bool yields(int kind)
{
  return kind < 0 || kind == RIDGE || kind == VALLEY || kind == WIRE;
}

/* An outline is made of silhouettes, even if the others are not drawn. */
bool has_contours(vec4 selection)
{
  return is_on(selection, SILHOUETTE) || is_on(selection, OUTLINE);
}

/* Gives a segment what it takes from the faces on its two sides: their materials, which way they
 * face as they are wound, and the normal on the side that shows. */
Segment on_surface(Segment own, vec3 normal, vec2 materials, vec2 facing)
{
  vec2 flags = vec2(palette_entry(own.instance, materials.x).w, palette_entry(own.instance, materials.y).w);
  facing *= instance_scale(own.instance).y;
  bool culled = has_flag(flags.x, CULLS_BACK) && facing.x <= 0.0 && has_flag(flags.y, CULLS_BACK) && facing.y <= 0.0;
  own.flags |= culled ? CULLED : 0;
  own.kind = has_flag(flags.x, NO_LINES) && has_flag(flags.y, NO_LINES) ? -1 : own.kind;
  own.material = materials.x;
  own.shade = -dot(normal, to_light(own.a));
  return own;
}
