function tiny() {}

module.exports = tiny;
