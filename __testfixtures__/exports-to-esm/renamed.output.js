function add(a, b) {
  return a + b;
}

export { add, add as plus };
