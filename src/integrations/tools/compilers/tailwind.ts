import type { Integration } from '../../types.js';

export const tailwind: Integration = {
  name: 'Tailwind',
  source: 'https://tailwindcss.com/blog/tailwindcss-v3-3',
  versions: 'before 3.3, 3.3 and later',
  summary: 'From version 3.3, `tailwind.config.js` becomes an ES module. Before that it stays CommonJS, as `.cjs`.',
  configs: [{ name: /^tailwind\.config\.js$/, package: 'tailwindcss', imports: '>=3.3', findsCjs: true }],
};
