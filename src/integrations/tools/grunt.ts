import type { Integration } from '../types.js';

export const grunt: Integration = {
  name: 'Grunt',
  source: 'https://gruntjs.com/getting-started#the-gruntfile',
  summary: 'Its Gruntfile keeps its name and its value.',
  configs: [{ name: /^[Gg]runtfile\.js$/, package: 'grunt' }],
};
