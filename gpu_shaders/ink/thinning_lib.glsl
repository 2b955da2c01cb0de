/* The share of their width that the two ends of a line keep in a crowd. See `ink/widths.py`. */
vec2 thinned(vec2 crowd, vec2 width, float strength, float least)
{
  return max(1.0 / (1.0 + strength * max(crowd * min(width, CROWD_WIDEST) - CROWD_FROM, 0.0)), least);
}
