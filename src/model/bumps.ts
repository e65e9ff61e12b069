// Parses the values of `--bump`.
import type { MigrateOptions } from './options.js';

const NAME = String.raw`(?:@[\w.-]+/)?\w[\w.-]*`;
const BUMP = new RegExp(`^(${NAME})(?:[=@](?:npm:)?(${NAME})(?=@))?@(.+)$`);

/** One value of `--bump`: `chalk@5`, or `lodash=npm:lodash-es@4`. */
export interface Bump {
  name: string;
  /** The package to use in its place, such as `lodash-es`. */
  edition: string | undefined;
  range: string;
}

export function parseBump(text: string): Bump | undefined {
  const [, name, edition, range = ''] = BUMP.exec(text) ?? [];
  return name === undefined ? undefined : { name, edition, range };
}

/** The names by which the code loads the bumped packages afterwards. */
export const bumpedNames = ({ bump = [] }: MigrateOptions): string[] =>
  bump.flatMap((text) => parseBump(text) ?? []).map(({ name, edition }) => edition ?? name);
