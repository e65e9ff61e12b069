/** First in, first out. */
export default class Queue {
  items = [];
}
