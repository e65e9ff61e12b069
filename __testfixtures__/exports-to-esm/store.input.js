exports.get = (key) => `get ${key}`;
exports.delete = (key) => `delete ${key}`;
