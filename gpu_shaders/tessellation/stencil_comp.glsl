/* Applies one sparse matrix of the first subdivision step. Its block has a texel per row, with the
 * row's first pair of terms and their number, and then the terms as (column, weight) twice.
 *
 * `range` is the rows, the matrix's address, and where the old points start in `source`.
 */

void main()
{
  EACH(row, range.x) {
    ivec3 span = ivec3(texel(heap, range.y + row).xyz);
    int first = range.y + (span.x << 12) + span.y;
    /* Weights add up to 1, so summing relative to one point loses nothing and keeps precision. */
    vec3 origin = texel(source, range.z + int(texel(heap, first).x)).xyz;
    vec3 total = vec3(0.0);
    int pair = 0;
    WHILE(pair < span.z) {
      vec4 terms = texel(heap, first + pair);
      total += (texel(source, range.z + int(terms.x)).xyz - origin) * terms.y;
      total += (texel(source, range.z + int(terms.z)).xyz - origin) * terms.w;
      pair++;
    } AGAIN(pair < span.z);
    imageStore(target, folded(row), vec4(origin + total, 1.0));
  } NEXT(row, range.x);
}
