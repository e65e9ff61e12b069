export * from './util.js';
export { routes } from './routes/index.js';
