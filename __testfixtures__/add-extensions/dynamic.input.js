/** @type {import('./routes').routes} */
export const routes = (await import('./routes')).routes;

export const notASpecifier = './routes';
