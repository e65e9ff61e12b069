// The header stays.
'use strict';

function greet() {
  return 'use strict';
}

console.log(greet());
