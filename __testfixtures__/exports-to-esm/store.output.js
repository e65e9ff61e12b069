export const get = (key) => `get ${key}`;
const remove = (key) => `delete ${key}`;
export { remove as delete };
