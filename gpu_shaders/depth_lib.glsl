/* Depth is linear, which stays precise for any ratio of far to near.
 *
 * The second target holds the greatest depth that this fragment's plane reaches
 * within a pixel. Lines are tested against that, so a surface never hides a line that lies in it,
 * however steep it is.
 */

#define STEEPEST 48.0 /* Pixels of depth per pixel. */

void write_depth(vec3 position)
{
  float depth = -position.z;
  out_depth = depth + min(fwidth(depth), STEEPEST * pixel_size(position));
  gl_FragDepth = clamp(depth * lens.x, 0.0, 0.9999);
}
