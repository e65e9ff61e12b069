/** @type {import('./routes/index.js').routes} */
export const routes = (await import('./routes/index.js')).routes;

export const notASpecifier = './routes';
