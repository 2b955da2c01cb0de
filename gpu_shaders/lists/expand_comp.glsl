/* Writes out a list of `range.x` items: the entry of each, and its rank there. */

void main()
{
  EACH(item, range.x) {
    imageStore(target, folded(item), vec4(vec3(locate(starts, item)), 0.0));
  } NEXT(item, range.x);
}
