export * from './util';
export { routes } from './routes/';
