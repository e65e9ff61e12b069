'use strict';

const { stopWords } = require('./stop-words');

/** Maps each word of a text to the number of times it occurs. */
exports.countWords = function (text, language = 'en') {
  const skipped = stopWords(language);
  const counts = new Map();
  for (const word of text.toLowerCase().match(/\p{L}+/gu) ?? []) {
    if (!skipped.has(word)) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return counts;
};

/** The most frequent entries, in falling order. */
exports.top = (counts, limit) => [...counts].sort((a, b) => b[1] - a[1]).slice(0, limit);
