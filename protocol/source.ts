/** Lines and columns count from 1, and each Unicode character is one column, a tab too. */
export interface Point {
  readonly line: number;
  readonly column: number;
}

/** `Cart.java:42:17`, or from a first to a last character: `Cart.java:42:17-29`, `Cart.java:42:17-43:5`. */
export interface ExpressionName {
  /** It keeps the folders that were typed before it, separated by `/`. */
  readonly file: string;
  readonly first: Point;
  readonly last?: Point;
}

export interface SourceOptions {
  /** Absolute paths of folders and jars with source files. By default those that the daemon was started with. */
  readonly sourcePath?: readonly string[];
}

/** What the source says at a site or an expression. */
export interface Quote {
  /** The name that was asked about. */
  readonly place: string;
  /** The whole line, without its indentation. */
  readonly line: string;
  /** For an expression, or a site that allocates: its name, such as `com/acme/Cart.java:42:17`, and its text. */
  readonly expression?: string;
  readonly text?: string;
}

export interface Quotes {
  /** A place has none if its source is not at hand, or does not match its class. */
  readonly quotes: readonly Quote[];
  readonly warnings: readonly string[];
}

const EXPRESSION = /^(.*[^/\\]\.java):(\d{1,9}):(\d{1,9})(?:-(?:(\d{1,9}):)?(\d{1,9}))?$/s;

/** Quick, since it sees every name of every request. */
export function isExpressionName(text: string): boolean {
  return text.includes('.java:') && EXPRESSION.test(text.trim());
}

export function parseExpressionName(text: string): ExpressionName | undefined {
  const match = EXPRESSION.exec(text.trim());
  if (!match) return undefined;
  const [, file, line, column, lastLine = line, lastColumn] = match;
  return {
    file: file.replaceAll('\\', '/'),
    first: { line: Number(line), column: Number(column) },
    last: lastColumn === undefined ? undefined : { line: Number(lastLine), column: Number(lastColumn) },
  };
}
