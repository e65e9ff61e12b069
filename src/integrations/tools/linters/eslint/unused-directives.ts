// Finds comments such as `// eslint-disable-line global-require` whose `require` has become an import. ESLint can
// report them as unused.

/** `global-require` and `no-var-requires` are such rules. `require-await` is not. */
const RULE = String.raw`-require(?:s|-imports)?(?![\w-])`;
const NO_CALL = String.raw`(?!.*\brequire\()`;

const FOR_ITS_LINE = new RegExp(`^${NO_CALL}.*eslint-disable-line .*${RULE}`, 'm');
const FOR_NEXT_LINE = new RegExp(String.raw`eslint-disable-next-line .*${RULE}.*\r?\n${NO_CALL}`);
const FOR_THE_FILE = new RegExp(String.raw`/\* *eslint-disable [^*]*${RULE}`);

export const hasUnusedDirective = (text: string): boolean =>
  FOR_ITS_LINE.test(text) || FOR_NEXT_LINE.test(text) || (FOR_THE_FILE.test(text) && !/\brequire\(/.test(text));
