export namespace Geometry.Flat {
  export const sides = 4;
}
