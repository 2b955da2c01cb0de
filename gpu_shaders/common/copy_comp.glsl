/* Copies `range.x` texels into the heap, to the address `range.y`. If `range.z` is not 0, each
 * four texels have an address of their own, and `source` lists those from there on. */

void main()
{
  EACH(index, range.x) {
    int own = address(texel(source, range.z + (index >> 4))[(index >> 2) & 3]) + (index & 3);
    imageStore(target, folded(range.z > 0 ? own : range.y + index), texel(source, index));
  }
}
