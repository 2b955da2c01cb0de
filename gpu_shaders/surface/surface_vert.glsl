/* Draws the cells of all limit surfaces. `place` is a cell's slot in the block and its corner.
 * `range.yz` is the capacity and the cells per block. */

void main()
{
  int slot = gl_InstanceID * range.z + int(place.x);
  if (slot >= list_size(cell_starts, range.y)) {
    gl_Position = NOWHERE;
    return;
  }
  GridCell cell = read_grid_cell(slot);
  Grid grid = read_grid(cell.item);
  ivec2 ij = cell.ij + ivec2(place.yz);
  vec4 point = grid_point(cell, ij, 0);
  vec3 position = point.xyz;
#ifndef WINDING /* Where patches overlap, faces would be counted twice. */
  position += unpacked_skirt(point.w) * pixel_size(point.xyz);
#endif
  vec4 paint = palette_entry(grid.instance, grid.material);
  vec3 normal = vec3(0.0);
#ifndef OCCLUDER
  normal = grid_point(cell, ij, 1).xyz;
  ij = stitch(ij, grid);
#  if defined(COLOURS) || defined(UVS)
  vec4 channels = record(grid.instance, CHANNELS);
#  endif
#  ifdef COLOURS
  if (channels.z > 0.0) {
    paint.rgb = evaluate_grid(channels.z, channels.w, grid, ij).value;
  }
#  endif
#  ifdef SHOW_LEVELS
  paint.rgb = 0.5 + 0.45 * cos(4.2 - 0.8 * float(grid.level) - vec3(0.0, 2.1, 4.2));
#  endif
#  ifdef UVS
  v_uv = channels.x > 0.0 ? evaluate_grid(channels.x, channels.y, grid, ij).value.xy : vec2(0.0);
#  endif
#  ifdef PER_PIXEL
  v_parameter = vec2(ij) / vec2(cell.cuts);
  v_item = ivec4(grid.basis, grid.instance, max(grid.steps.x, grid.steps.y), cell.triangular ? 1 : 0);
#  endif
#endif
  emit(grid.instance, vec4(float(-1 - grid.instance), float(2 * slot), grid.shell, grid.error), position, normal, paint,
       has_flag(texel(grids, 2 * cell.item + 1).x, CLOSED));
  if (!is_inside(cell)) {
    gl_Position = NOWHERE;
  }
}
