function tiny() {}

if (typeof module !== 'undefined') {
  module.exports = tiny;
}
