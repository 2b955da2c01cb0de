/* Evaluates a list of samples for reading back. A request is a patch and a sample index.
 * `range` has the addresses of the tables and the points. */

void main()
{
  ivec2 request = ivec2(texelFetch(requests, ivec2(gl_FragCoord.xy), 0).xy);
  Limit limit = evaluate(range.y, read_header(range.x, request.x), request.y);
  out_value = vec4(limit.value, 1.0);
  out_normal = vec4(limit_normal(limit), 0.0);
}
