/* A look is a function `Light shade(vec3 position, vec3 normal)`, in view space, whose result
 * makes a pixel `colour * diffuse + specular`.
 *
 * `look.numbers` is (lamps, toon bands, curvature scale, 1 to cull back faces). Per lamp:
 *   place     a point with w = 1, or a direction with w = 0
 *   diffuse   colour, and in w how far the light wraps past the terminator
 *   specular  colour, and in w the exponent
 *   cone      the direction of a spot, and in w the cosine of its half angle
 */

struct Light {
  vec3 diffuse;
  vec3 specular;
};

Light lit(vec3 diffuse, vec3 specular)
{
  Light light;
  light.diffuse = diffuse;
  light.specular = specular;
  return light;
}

Light phong(vec3 position, vec3 normal)
{
  Light light = lit(look.ambient.rgb, vec3(0.0));
  vec3 mirrored = reflect(-to_eye(position), normal);
  for (int i = 0; i < int(look.numbers.x); i++) {
    vec3 to_lamp = look.place[i].xyz - position * look.place[i].w;
    float inverse_square = 1.0 / max(dot(to_lamp, to_lamp), 1e-30);
    to_lamp *= sqrt(inverse_square);
    float reach = dot(-to_lamp, look.cone[i].xyz) >= look.cone[i].w ? inverse_square : 0.0;
    float wrap = look.diffuse[i].w;
    float facing = dot(normal, to_lamp);
    float diffuse = max(facing + wrap, 0.0) / ((1.0 + wrap) * (1.0 + wrap));
    float specular = pow(max(dot(mirrored, to_lamp), 1e-4), look.specular[i].w);
    light.diffuse += look.diffuse[i].rgb * diffuse * reach;
    light.specular += look.specular[i].rgb * specular * reach * clamp(facing * 20.0, 0.0, 1.0);
  }
  return light;
}
