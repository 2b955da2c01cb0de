/* How hatching makes a tone. Each family of stripes fills in to its spacing before the next one
 * crosses it, and when all are there they swell.
 * `hatching` is from `hatching_of`. */

#define HATCH_FAMILIES 3
#define FAINTEST 0.05 /* A tone that is lighter is left blank, as its strokes would stand alone. */
#define DENSEST 0.65  /* Of the spacing. Stripes that are closer have no width. */

/* The share of the paper that one family is to cover. `light` is from 0 to 1. */
float family_cover(vec4 hatching, int family, float light)
{
  float tone = hatching.y * (1.0 - light);
  float paper = 1.0 - tone * smoothstep(FAINTEST, 2.0 * FAINTEST, tone);
  float full = min(hatching.z / hatching.x, 0.9);
  float own = clamp(1.0 - paper / pow(1.0 - full, float(family)), 0.0, full);
  return max(own, 1.0 - pow(paper, 1.0 / float(HATCH_FAMILIES)) > full ? 1.0 - pow(paper, 1.0 / float(HATCH_FAMILIES)) : 0.0);
}

/* How far a stripe has grown in, when the gaps that it leaves are so many times those wanted. */
float grown(float gaps)
{
  return min((gaps - DENSEST) / 0.2, 1.0);
}

/* The weight of a stripe that halves the gaps between coarser ones to `apart` pixels. */
float stripe_weight(vec4 hatching, int family, float light, float apart)
{
  float cover = family_cover(hatching, family, light);
  float full = min(hatching.z / hatching.x, 0.9);
  float gaps = min(cover / full, 1.0) / hatching.x * apart;
  /* Spacings come in powers of two, so all stripes swell or thin a little to keep the tone. */
  float finest = DENSEST * exp2(fract(log2(max(gaps / DENSEST, 1.0))));
  return grown(gaps) * max(cover / full, 1.0) * 2.0 * finest / (1.0 + grown(finest));
}
