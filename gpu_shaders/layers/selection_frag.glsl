/* A band outside each selected instance, found by looking round a pixel in two rings.
 *
 * `canvas` is as in copy_frag.glsl. `band` is its radius in pixels, 1 if `layer` holds ink that it
 * has to lie under, and the number of `ranks`: 1 for selected and 2 for active, by instance.
 * It is faint where the instance goes behind another, as Blender's is.
 */

#define RING 12
#define FAINT 0.35

/* The instance in a pixel, or -1. See depth_lib.glsl. */
int instance_at(ivec2 pixel, vec4 plane)
{
  if (plane.x < -1e29) {
    return -1;
  }
  float source = texelFetch(sources, pixel, 0).x;
  return int(source < 0.0 ? -1.0 - source : source);
}

void main()
{
  vec2 centre = floor(v_uv * canvas.xy + canvas.zw) + 0.5;
  ivec2 pixel = ivec2(centre);
  vec4 own_plane = texelFetch(planes, pixel, 0);
  int own = instance_at(pixel, own_plane);
  float covered = 0.0;
  float strength = 0.0;
  float rank = 0.0;
  for (int i = 0; i < RING + RING / 2; i++) {
    float angle = 6.2831853 / float(RING) * (i < RING ? float(i) : float(2 * i) + 0.5);
    ivec2 other = ivec2(centre + vec2(cos(angle), sin(angle)) * band.x * (i < RING ? 1.0 : 0.5));
    vec4 plane = texelFetch(planes, other, 0);
    int instance = instance_at(other, plane);
    if (instance < 0 || instance == own || instance >= int(band.z)) {
      continue;
    }
    float found = texel(ranks, instance).x;
    if (found > 0.0) {
      bool is_nearer = plane.x >= own_plane.x + dot(own_plane.yz, vec2(other - pixel));
      covered += 0.5;
      strength = max(strength, is_nearer ? 1.0 : FAINT);
      rank = max(rank, found);
    }
  }
  vec4 ink = band.y * texelFetch(layer, pixel, 0);
  /* A bright colour under the fringe of a dark line would thin it. */
  strength *= min(covered, 1.0) * (1.0 - smoothstep(0.4, 0.8, ink.a));
  out_colour = (ink + (1.0 - ink.a) * (rank > 1.5 ? leading : selected)) * strength;
}
