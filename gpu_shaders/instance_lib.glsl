/* `instances` holds four texels per instance, then the palette.
 *
 * Three are the rows of the matrix from object to view space. The fourth has the instance's first
 * palette entry, its number of entries, the sign of its determinant and its bump height. A palette
 * entry is a colour, with the number of its pair of images in w.
 *
 * `lens` is (1 / the farthest depth, 1 / the focal length in pixels, 1 in perspective, the pair of
 * images that is bound).
 */

struct Instance {
  vec4 row_x;
  vec4 row_y;
  vec4 row_z;
  vec4 extra;
};

Instance read_instance(sampler2D data, int index)
{
  Instance found;
  found.row_x = texel(data, 4 * index);
  found.row_y = texel(data, 4 * index + 1);
  found.row_z = texel(data, 4 * index + 2);
  found.extra = texel(data, 4 * index + 3);
  return found;
}

vec3 to_view(Instance placed, vec3 v, float w)
{
  vec4 whole = vec4(v, w);
  return vec3(dot(placed.row_x, whole), dot(placed.row_y, whole), dot(placed.row_z, whole));
}

/* The cofactor matrix keeps a normal on the side that the triangles' winding shows. */
vec3 normal_to_view(Instance placed, vec3 n)
{
  vec3 x = placed.row_x.xyz;
  vec3 y = placed.row_y.xyz;
  vec3 z = placed.row_z.xyz;
  return unit(vec3(dot(cross(y, z), n), dot(cross(z, x), n), dot(cross(x, y), n)));
}

vec4 palette_entry(sampler2D data, Instance placed, float slot)
{
  return texel(data, int(placed.extra.x + min(slot, placed.extra.y - 1.0)));
}

float pixel_size(vec3 position)
{
  return lens.y * (lens.z > 0.5 ? abs(position.z) : 1.0);
}

vec3 to_eye(vec3 position)
{
  return lens.z > 0.5 ? -unit(position) : vec3(0.0, 0.0, 1.0);
}
