void main()
{
  write_depth(v_position);
  out_colour = look.paper;
}
