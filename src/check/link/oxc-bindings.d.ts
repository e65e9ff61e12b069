// oxc-parser exports its native binding without types. It takes and gives the same as the package's own `parseSync`.
declare module 'oxc-parser/src-js/bindings' {
  export { parseSync } from 'oxc-parser';
}
