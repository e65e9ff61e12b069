// Places in a text, edits to it, and its style.

/** Offsets in UTF-16 code units, end exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** Replaces a span; an empty span inserts. */
export interface Edit extends Span {
  text: string;
}

/** How a file is written, so that new code can follow it. */
export interface Style {
  quote: "'" | '"';
  /** `;` or nothing. */
  semicolon: string;
  eol: string;
  indent: string;
  /** `{ a }` rather than `{a}`. */
  braceSpacing: boolean;
  /** `function name ()` rather than `function name()`. */
  spaceAfterName: boolean;
}
