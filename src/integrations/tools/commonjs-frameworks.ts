import { packagesWith } from '../declared.js';
import type { Integration } from '../types.js';

/** Each compiles the project to CommonJS under `.js` names and then requires that, or requires what it generates. */
const FRAMEWORKS: [name: string, dependency: string, versions: string][] = [
  ['Strapi', '@strapi/strapi', '*'],
  ['Strapi', 'strapi', '*'],
  ['AdonisJS before 6', '@adonisjs/core', '<6'],
  ['AdonisJS before 6', '@adonisjs/framework', '*'],
  ['Gatsby', 'gatsby', '*'],
  ['Nuxt 2', 'nuxt', '<3'],
  ['Hardhat before 3', 'hardhat', '<3'],
  ['Truffle', 'truffle', '*'],
  ['Ember CLI', 'ember-cli', '*'],
  ['Medusa', '@medusajs/medusa', '*'],
  ...['@nx', '@nrwl'].flatMap((scope) =>
    ['esbuild', 'webpack', 'node', 'nest'].map((name): [string, string, string] => [
      "Nx's build",
      `${scope}/${name}`,
      '*',
    ]),
  ),
  ['Docusaurus', '@docusaurus/core', '*'],
];

export const commonjsFrameworks: Integration = {
  name: 'Strapi, AdonisJS 5, Gatsby, Nuxt 2, Hardhat 2, Nx and the like',
  source: 'https://www.gatsbyjs.com/docs/how-to/custom-configuration/es-modules/',
  summary: 'They do not work under `"type": "module"`, so their package is left as it is.',
  read({ tools, claim }) {
    for (const [tool, dependency, versions] of FRAMEWORKS)
      for (const pkg of packagesWith(tools, dependency)) {
        // A plugin for the framework is no project of it.
        const isUsed =
          !pkg.manifest.peerDependencies?.[dependency] && tools.installed.satisfies(dependency, versions, pkg);
        if (isUsed)
          claim({ tool, file: pkg.path }, [], {
            kind: 'forbids',
            folder: pkg.folder,
            because: { code: 'needs-commonjs-package', details: [tool] },
          });
      }
  },
};
