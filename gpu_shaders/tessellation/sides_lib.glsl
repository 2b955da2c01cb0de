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

/* Whether a line may run along one of its sides. */
bool is_edged(int instance, int index)
{
  return has_flag(patch_field(instance, index, PATCH_FACTS).x, EDGED) || is_on(selection_of(instance, 0), WIRE);
}

/* A patch's error in pixels when it is drawn as one cell, and its size in pixels. */
vec2 patch_error(int instance, int index)
{
  int bounds = patch_bounds(instance, index);
  vec4 sphere = texel(heap, bounds);
  vec2 strays = texel(heap, bounds + 2).xy;
  float scale = instance_scale(instance).x;
  vec3 nearest = to_view(read_instance(instance), sphere.xyz, 1.0) + vec3(0.0, 0.0, sphere.w * scale);
  return vec2(strays.x + (is_edged(instance, index) ? strays.y : 0.0), 2.0 * sphere.w) * scale / pixel_size(nearest);
}
