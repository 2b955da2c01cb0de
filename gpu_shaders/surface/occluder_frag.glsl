void main()
{
  write_depth();
#ifdef PAPER
  out_colour = look.paper;
#endif
  cull(gl_FrontFacing);
}
