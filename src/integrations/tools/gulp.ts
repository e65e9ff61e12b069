import type { Integration } from '../types.js';

export const gulp: Integration = {
  name: 'Gulp',
  source: 'https://gulpjs.com/docs/en/getting-started/javascript-and-gulpfiles',
  summary: 'Its gulpfile.',
  configs: [{ name: /^[Gg]ulpfile\.js$/, package: 'gulp', imports: '>=5' }],
};
