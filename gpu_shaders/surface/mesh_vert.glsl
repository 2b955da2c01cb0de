/* Draws the triangles of all polygon meshes. `place` is a chunk's slot in the block, a triangle of
 * that chunk and its corner. `range` is the first chunk, the end and the chunks per block. */

void main()
{
  int slot = range.x + gl_InstanceID * range.z + int(place.x);
  ivec2 chunk = ivec2(texel(chunks, min(slot, range.y - 1)).xy);
  vec4 geometry = record(chunk.x, GEOMETRY);
  int local = CHUNK * chunk.y + int(place.y);
  int index = int(geometry.z) + min(local, int(geometry.w) - 1);
  vec4 corners = triangle_field(geometry, index, TRIANGLE_CORNERS);
  Instance own = read_instance(chunk.x);
  vec3 position = to_view(own, polygon_point(geometry, corners[int(place.z)]), 1.0);
  vec4 paint = palette_entry(chunk.x, corners.w);
  vec3 normal = vec3(0.0);
#ifndef OCCLUDER
  int shading = address(record(chunk.x, POLYGONS).z) + 6 * index + 2 * int(place.z);
  vec4 normal_u = texel(heap, shading);
  vec4 colour_v = texel(heap, shading + 1);
  normal = normal_to_view(own, normal_u.xyz);
  paint.rgb = has_flag(record(chunk.x, MATERIALS).w, COLOURED) ? colour_v.rgb : paint.rgb;
#  ifdef UVS
  v_uv = vec2(normal_u.w, colour_v.w);
#  endif
#endif
  vec4 facts = triangle_field(geometry, index, TRIANGLE_FACTS);
  emit(chunk.x, vec4(float(chunk.x), float(index), facts.y, 0.0), position, normal, paint, facts.z > 0.0);
  if (slot >= range.y || local >= int(geometry.w)) {
    gl_Position = NOWHERE;
  }
}
