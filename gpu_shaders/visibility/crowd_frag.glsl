void main()
{
  out_lengths = vec4(v_lengths, 0.0, 1.0);
}
