import type { Integration } from '../../types.js';

export const tailwind: Integration = {
  name: 'Tailwind',
  source: 'https://tailwindcss.com/blog/tailwindcss-v3-3',
  summary: 'Its config script is an ES module from version 3.3.',
  configs: [{ name: /^tailwind\.config\.js$/, package: 'tailwindcss', imports: '>=3.3', findsCjs: true }],
};
