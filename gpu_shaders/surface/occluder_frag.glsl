void main()
{
  write_depth();
  out_colour = look.paper;
  cull(gl_FrontFacing);
}
