// `swaggerJsdoc({ apis: ['./routes/*.js'] })` looks as if it loaded those files, but only reads their text.
import type { Integration } from '../../types.js';

export const swaggerJsdoc: Integration = {
  name: 'swagger-jsdoc',
  source: 'https://github.com/Surnet/swagger-jsdoc#getting-started',
  summary:
    'Changes nothing. swagger-jsdoc only reads the comments of the files in its `apis`, so they are converted like any others.',
  libraries: [[/^swagger-jsdoc$/, { requiresFolders: false }]],
};
