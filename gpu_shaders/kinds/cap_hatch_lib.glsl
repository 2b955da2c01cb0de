/* Straight lines across the section plane, over each part that it cuts. The visibility pass keeps
 * what lies on that part's own cap. From `range.z` the heap has each part's instance, and a number
 * that differs from its neighbours'. The shells of one object take turns among CAP_SHELLS angles. */

struct Disc {
  int instance;
  vec3 centre;
  float radius;
  float spacing;
  int count; /* Of lines at one angle. */
};

Disc disc_of(int part)
{
  Disc disc;
  disc.instance = int(texel(heap, range.z + part).x);
  Instance own = read_instance(disc.instance);
  vec3 centre = vec3(own.row_x.w, own.row_y.w, own.row_z.w);
  disc.centre = centre - view.section.xyz * dot(view.section, vec4(centre, 1.0));
  disc.radius = record(disc.instance, 3).w * instance_scale(disc.instance).x;
  float size = pixel_size(vec3(0.0, 0.0, min(disc.centre.z, -0.3 * disc.radius)));
  disc.spacing = max(1.4 * hatching_of(disc.instance).x * size, disc.radius / 2000.0);
  disc.count = int(selection_of(disc.instance, 1).w) == HATCHED ? 2 * int(disc.radius / disc.spacing) + 1 : 0;
  return disc;
}

int cap_candidates(int part)
{
  return CAP_SHELLS * disc_of(part).count;
}

Segment cap_segment(int part, int candidate)
{
  Disc disc = disc_of(part);
  int shell = candidate / max(disc.count, 1);
  int turn = int(texel(heap, range.z + part).y);
  float angle = radians(float(45 + 90 * (turn & 1) - 15 * (turn >> 1) + 67 * shell));
  vec3 ahead = view.section_x.xyz * cos(angle) + cross(view.section.xyz, view.section_x.xyz) * sin(angle);
  float aside = float(candidate - shell * disc.count - disc.count / 2) * disc.spacing;
  vec3 middle = disc.centre + cross(view.section.xyz, ahead) * aside;
  float reach = sqrt(max(disc.radius * disc.radius - aside * aside, 0.0));

  Segment found = no_segment(disc.instance);
  found.a = middle - ahead * reach;
  found.b = middle + ahead * reach;
  found.kind = HATCH;
  found.chain = float(-1 - shell);
  found.flags = ON_CAP;
  return found;
}
