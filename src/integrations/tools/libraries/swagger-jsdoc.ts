import type { Integration } from '../../types.js';

export const swaggerJsdoc: Integration = {
  name: 'swagger-jsdoc',
  source: 'https://github.com/Surnet/swagger-jsdoc#getting-started',
  summary: 'It reads the comments of the files that its `apis` name, and loads none of them.',
  libraries: [[/^swagger-jsdoc$/, { requiresFolders: false }]],
};
