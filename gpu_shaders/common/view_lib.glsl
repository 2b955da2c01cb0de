/* The camera. Pixels count from the lower left corner of the guard band round the whole picture.
 *
 * `view.lens` is 1 / the focal length in pixels, 1 in perspective, and the size in pixels.
 * `view.section` is a plane or zero, and `view.section_x` a direction in it, with the line scale in w.
 */

bool in_perspective()
{
  return view.lens.y > 0.5;
}

float pixel_size(vec3 position)
{
  return view.lens.x * (in_perspective() ? max(-position.z, -view.planes[0].w) : 1.0);
}

vec3 to_eye(vec3 position)
{
  return in_perspective() ? -unit(position) : vec3(0.0, 0.0, 1.0);
}

vec2 to_pixel(vec3 position)
{
  vec4 clip = view.projection * vec4(position, 1.0);
  return (clip.xy / clip.w * 0.5 + 0.5) * view.lens.zw;
}

/* Greater where nearer, and linear across the picture of a plane. */
float nearness(vec3 position)
{
  return in_perspective() ? -1.0 / position.z : position.z;
}

/* The point with this nearness at a place in the picture, which runs from 0 to 1. */
vec3 from_pixel(vec2 uv, float near)
{
  float z = in_perspective() ? -1.0 / near : near;
  vec4 rest = view.projection[2] * z + view.projection[3];
  return vec3(((uv * 2.0 - 1.0) * rest.w - rest.xy) / vec2(view.projection[0].x, view.projection[1].y), z);
}

/* `view.light` is a point, or a direction with w = 0. */
vec3 to_light(vec3 position)
{
  return unit(view.light.xyz - position * view.light.w);
}

/* How far the cells of a pixel's surface may stray from it, in pixels. See depth_lib.glsl. */
float error_of(vec4 plane)
{
  float root = float(int(plane.w) & 255) / 32.0;
  return root * root;
}

/* How far along a segment in space the point is that lies `t` of the way along it on screen. */
float from_screen(vec3 a, vec3 b, float t)
{
  return in_perspective() ? t * a.z / mix(b.z, a.z, t) : t;
}
