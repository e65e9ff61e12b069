export module Geometry.Flat {
  export const sides = 4;
}
