/* How patches meet. `drawing/buffers/patches.py` writes and explains the block. */

vec4 patch_field(int instance, int index, int field)
{
  return texel(heap, address(record(instance, GEOMETRY).x) + PATCH_SIZE * index + field);
}

/* Where its texels of bounds_comp.glsl start. */
int patch_bounds(int instance, int index)
{
  return address(record(instance, PATCHES).y) + BOUNDS_SIZE * index;
}

/* A patch's corners as columns, from `field` 3, or their normals, from 6. */
mat4 patch_corners(int bounds, int field)
{
  vec4 a = texel(heap, bounds + field);
  vec4 b = texel(heap, bounds + field + 1);
  vec4 c = texel(heap, bounds + field + 2);
  return mat4(vec4(a.xyz, 0.0), vec4(b.xyz, 0.0), vec4(c.xyz, 0.0), vec4(a.w, b.w, c.w, 0.0));
}
