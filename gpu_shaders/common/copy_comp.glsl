/* Copies `range.x` texels into the heap, to the address `range.y`. If `range.z` is not 0, each
 * four texels have an address of their own, and the source lists those from there on. That is a
 * texture, or with STAGED a uniform block. */

vec4 fetched(int index)
{
#ifdef STAGED
  return staged.texels[index];
#else
  return texel(source, index);
#endif
}

void main()
{
  EACH(index, range.x) {
    int own = address(fetched(range.z + (index >> 4))[(index >> 2) & 3]) + (index & 3);
    imageStore(target, folded(range.z > 0 ? own : range.y + index), fetched(index));
  } NEXT(index, range.x);
}
