/* The triangles of polygon meshes. `drawing/buffers/polygons.py` writes and explains the blocks. */

vec4 triangle_field(vec4 geometry, int index, int field)
{
  return texel(heap, address(geometry.x) + TRIANGLE_SIZE * index + field);
}

vec3 polygon_point(vec4 geometry, float index)
{
  return texel(heap, address(geometry.y) + int(index)).xyz;
}

int side_tags(float tags, int side)
{
  return (int(tags) >> (TAG_BITS * side)) & ((1 << TAG_BITS) - 1);
}
