/** First in, first out. */
module.exports = class Queue {
  items = [];
};
