// Libraries whose calls only define something, as `Joi.object()`, `express.Router()` and `new mongoose.Schema()` do. A
// file that makes only such calls as it loads is safe to run earlier, so a late `require` of it can be an import.
import type { Integration } from '../../types.js';

const ANYTHING = /^/;

export const definingLibraries: Integration = {
  name: 'Schema, router and cache libraries',
  source: 'https://mongoosejs.com/docs/models.html',
  summary:
    'A file that only defines a schema, model, router, plugin or cache has no side effects, so a `require` of it further down can become an import at the top. A file that looks up a Mongoose model by name still loads after the files that define models.',
  libraries: [
    [
      /^(joi|@hapi\/joi|zod|yup|ajv|@sinclair\/typebox|fluent-json-schema|superstruct|schema-utils)$/,
      { defines: ANYTHING },
    ],
    [
      /^(fastify-plugin|lru-cache|tapable|debug|eventemitter3|http-errors|koa-router|@koa\/router)$/,
      { defines: ANYTHING },
    ],
    // `mongoose.model('User', schema)` registers a name, which `mongoose.model('User')` looks up.
    [/^mongoose$/, { defines: /^(Schema|Types)$/, registers: /^model$/ }],
    [/^express$/, { defines: /^Router$/ }],
  ],
};
