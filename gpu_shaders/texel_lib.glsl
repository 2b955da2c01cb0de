/* Data textures are flat arrays of vec4, folded into rows of 4096. */

vec4 texel(sampler2D data, int index)
{
  return texelFetch(data, ivec2(index & 4095, index >> 12), 0);
}

/* Normalise without making a NaN of the zero vector. */
vec3 unit(vec3 v)
{
  float largest = max(max(abs(v.x), abs(v.y)), abs(v.z));
  return largest > 1e-30 ? normalize(v / largest) : vec3(0.0);
}
