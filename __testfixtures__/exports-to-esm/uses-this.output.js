const usesThisInput = {
  count: 0,
  next() {
    return ++this.count;
  },
};

export default usesThisInput;
export { usesThisInput as 'module.exports' };
