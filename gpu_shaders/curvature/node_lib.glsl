/* A *node* is a vertex of `lines/graph.py`. Its texels are, in object space:
 *   0  its position            2  a tangent
 *   1  its normal              3  the curvature along that, the twist, and the curvature across
 *   4  how those change: the four numbers of a symmetric tensor of the third order
 *
 * A block of fans has a texel per node, with where its cells start and how many they are, and for
 * each cell the node after it and the one before.
 */

ivec3 fan_of(int fans, int node)
{
  ivec3 stored = ivec3(texel(heap, fans + node).xyz);
  return ivec3(fans + (stored.x << 12) + stored.y, stored.z, 0);
}
