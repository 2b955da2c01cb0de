void main()
{
  gl_Position = projection * vec4(place, 1.0);
  v_clip = gl_Position.xyw;
}
