module.exports = {
  count: 0,
  next() {
    return ++this.count;
  },
};
