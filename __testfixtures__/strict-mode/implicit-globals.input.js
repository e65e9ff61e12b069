function sum(list) {
  var total = 0;
  for (i = 0; i < list.length; i++) total += list[i];
  return total;
}

VERSION = '1.0';
console.log(sum([1, 2]), globalThis.VERSION);
