import type { Integration } from '../../types.js';

const ANYTHING = /^/;

export const definingLibraries: Integration = {
  name: 'Schema, router and cache libraries',
  source: 'https://mongoosejs.com/docs/models.html',
  summary:
    'Defining a schema, a model, a router, a plugin or a cache is no effect, so a late `require` of such a file can be an import. A file that looks a Mongoose model up by name still loads after those that define models.',
  libraries: [
    [
      /^(joi|@hapi\/joi|zod|yup|ajv|@sinclair\/typebox|fluent-json-schema|superstruct|schema-utils)$/,
      { defines: ANYTHING },
    ],
    [
      /^(fastify-plugin|lru-cache|tapable|debug|eventemitter3|http-errors|koa-router|@koa\/router)$/,
      { defines: ANYTHING },
    ],
    [/^mongoose$/, { defines: /^(Schema|Types)$/, registers: /^model$/ }],
    [/^express$/, { defines: /^Router$/ }],
  ],
};
