void write_state(int index, State state)
{
  vec3 masks = vec3(ivec3(state.visible, state.hidden, state.outline));
  imageStore(target, folded(2 * index), vec4(masks, state.colour));
  imageStore(target, folded(2 * index + 1), vec4(state.weight, state.crowd));
}
