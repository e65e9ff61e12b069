/** The largest number of tries. */
exports.LIMIT = 3;

/** Whether another try is allowed. */
exports.canRetry = function (tries) {
  return tries < exports.LIMIT;
};
