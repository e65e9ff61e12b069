'use strict';

/** The words of a language that are too common to count. */
function stopWords(language) {
  return new Set(require(`../data/${language}.json`));
}

module.exports = { stopWords };
