/* Which way each triangle of each chunk faces, in two bits: 0 away, 1 edge on and 2 towards the eye.
 *
 * A triangle that shows less than a third of a pixel of itself faces as the surface round it does. That
 * moves no outline visibly, and keeps noise from breaking one up. `range.x` is the chunks.
 */

void main()
{
  EACH(slot, range.x) {
    ivec2 chunk = ivec2(texel(chunks, slot).xy);
    vec4 geometry = record(chunk.x, GEOMETRY);
    vec4 scale = instance_scale(chunk.x);
    Instance own = read_instance(chunk.x);
    int normals = address(record(chunk.x, POLYGONS).x);
    int count = record(chunk.x, LINES).w < 0.0 ? 0 : min(int(geometry.w) - CHUNK * chunk.y, CHUNK);
    int code = 0;
    for (int i = 0; i < count; i++) {
      int index = int(geometry.z) + CHUNK * chunk.y + i;
      vec4 facet = texel(heap, normals + 2 * index);
      vec3 point = to_view(own, polygon_point(geometry, triangle_field(geometry, index, TRIANGLE_CORNERS).x), 1.0);
      vec3 sight = to_eye(point);
      float exact = dot(normal_to_view(own, facet.xyz), sight);
      float gentle = dot(normal_to_view(own, texel(heap, normals + 2 * index + 1).xyz), sight);
      float size = facet.w * scale.x;
      bool is_faint = abs(exact) < 0.2 && abs(exact) * size < 0.3 * pixel_size(point);
      int way = abs(exact) < EDGE_ON ? 1 : (is_faint ? gentle : exact) > 0.0 ? 2 : 0;
      code |= way << (2 * i);
    }
    imageStore(target, folded(slot), vec4(float(code)));
  } NEXT(slot, range.x);
}
