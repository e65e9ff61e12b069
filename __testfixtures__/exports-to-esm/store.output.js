export const get = (key) => `get ${key}`;
const storeInputDelete = (key) => `delete ${key}`;
export { storeInputDelete as delete };
