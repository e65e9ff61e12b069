// The header stays.

function greet() {
  return 'use strict';
}

console.log(greet());
