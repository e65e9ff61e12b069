import type { Integration } from '../types.js';

export const pm2: Integration = {
  name: 'PM2',
  source: 'https://pm2.keymetrics.io/docs/usage/application-declaration/',
  summary: 'Its ecosystem file stays CommonJS, as `.cjs`.',
  configs: [{ name: /^(ecosystem|pm2)(\.[\w-]+)?\.config\.js$/, package: 'pm2', findsCjs: true }],
};
