'use strict';

module.exports = function table(rows) {
  return rows.map(([word, count]) => `${String(count).padStart(4)} ${word}`).join('\n');
};
