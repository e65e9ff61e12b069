// Frameworks that do not work under `"type": "module"`, so that their packages are not migrated.
import type { Package } from '../../../model/package.js';
import { fixtureFolderOf, isUnder } from '../../../support/paths.js';
import { packagesWith } from '../../declared.js';
import type { Integration, Toolbox } from '../../types.js';

/** Each compiles the project to CommonJS under `.js` names and then requires that, or generates CommonJS `.js` files. */
const FRAMEWORKS: [name: string, dependency: string, versions: string, config?: RegExp][] = [
  ['Strapi', '@strapi/strapi', '*'],
  ['Strapi', 'strapi', '*'],
  ['AdonisJS before 6', '@adonisjs/core', '<6'],
  ['AdonisJS before 6', '@adonisjs/framework', '*'],
  ['Gatsby', 'gatsby', '*', /^gatsby-config\./],
  ['Nuxt 2', 'nuxt', '<3', /^nuxt\.config\./],
  ['Hardhat before 3', 'hardhat', '<3', /^hardhat\.config\./],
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
  ['Docusaurus', '@docusaurus/core', '*', /^docusaurus\.config\./],
];

/**
 * The packages that have the framework's config, or else `pkg`. So if a root installs Gatsby for a site in `docs/`, only
 * that site is left as it is.
 */
function packagesUsing({ filesNamed, packages }: Toolbox, pkg: Package, config: RegExp | undefined): Package[] {
  const configs = config ? filesNamed(config).filter((it) => isUnder(pkg.folder, it) && !fixtureFolderOf(it)) : [];
  return configs.length > 0 ? [...new Set(configs.map((it) => packages.of(it)))] : [pkg];
}

export const commonjsFrameworks: Integration = {
  name: 'Strapi, AdonisJS 5, Gatsby, Nuxt 2, Hardhat 2, Nx and the like',
  source: 'https://www.gatsbyjs.com/docs/how-to/custom-configuration/es-modules/',
  versions: 'AdonisJS before 6, Nuxt before 3, Hardhat before 3; any of the others',
  summary:
    'These do not work under `"type": "module"`, so a package that uses one is left as it is. The same goes for Truffle, Ember CLI, Medusa and Docusaurus.',
  beforeSurvey({ tools, describePackage }) {
    for (const [tool, dependency, versions, config] of FRAMEWORKS)
      for (const pkg of packagesWith(tools, dependency).flatMap((it) => packagesUsing(tools, it, config))) {
        // A package with the framework as a peer dependency is a plugin for it, and may be migrated.
        const isUsed =
          !pkg.manifest.peerDependencies?.[dependency] && tools.installed.satisfies(dependency, versions, pkg);
        if (isUsed)
          describePackage({ tool, file: pkg.path }, pkg.folder, {
            forbids: { code: 'needs-commonjs-package', details: [tool] },
          });
      }
  },
};
