import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import * as v from 'valibot';
import { badInput, type DevirtError } from '../../protocol/errors.js';

/** JSON has no comments, so people write them as keys. */
const COMMENT_KEY = /^(?:[_$#]|\/\/|comments?$|reasons?$|description$)/;

/** A JSON file that may have comments and trailing commas, and whose errors name the line. */
export class JsonFile {
  readonly value: unknown;
  private readonly root: Node;

  constructor(
    private readonly source: string,
    private readonly location: string,
  ) {
    const errors: ParseError[] = [];
    try {
      // The library takes neither `#` comments nor the blanks that web pages indent with.
      const text = source.replace(/^[^\S\n]*(?:#.*)?/gm, (blank) => ' '.repeat(blank.length));
      const root = parseTree(text, errors, { allowTrailingComma: true });
      if (!root || errors.length > 0) throw this.syntaxError(errors[0]);
      this.root = root;
      this.tidyKeys(root);
      this.value = getNodeValue(root);
    } catch (error) {
      throw error instanceof RangeError ? badInput(`${location}: the JSON is nested too deeply`) : error;
    }
  }

  /** The value, if it has the shape of `schema`. */
  as<Schema extends v.GenericSchema>(schema: Schema): v.InferOutput<Schema> {
    const result = v.safeParse(schema, this.value, { abortEarly: true });
    if (result.success) return result.output;
    const [issue] = result.issues;
    const path = (issue.path ?? []).map(({ key }) => key as string | number);
    const entry = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
    let node: Node | undefined;
    for (let length = path.length; !node; length--) node = findNodeAtLocation(this.root, path.slice(0, length));
    throw this.errorAt(node.offset, `${entry.replace(/^\./, '') || 'the file'} ${describe(issue)}`);
  }

  /** Drops comment keys, and refuses a repeated key, whose first value would otherwise be lost without a word. */
  private tidyKeys(node: Node): void {
    const children = node.children ?? [];
    if (node.type === 'object') {
      const keys = new Set<string>();
      const kept = children.filter((property) => {
        const key = String(property.children?.[0].value);
        if (COMMENT_KEY.test(key)) return false;
        if (keys.has(key)) throw this.errorAt(property.offset, `the key "${key}" occurs twice in one object`);
        keys.add(key);
        return true;
      });
      Object.assign(node, { children: kept });
    }
    for (const child of node.children ?? []) this.tidyKeys(child);
  }

  private syntaxError(error: ParseError | undefined): DevirtError {
    if (!error || error.offset >= this.source.trimEnd().length) {
      return this.errorAt(this.source.trimEnd().length, 'the JSON ends too early');
    }
    const cause = printParseErrorCode(error.error).replace(/\B[A-Z]/g, ' $&');
    return this.errorAt(error.offset, `not valid JSON: ${cause.toLowerCase()}`);
  }

  private errorAt(offset: number, message: string): DevirtError {
    return badInput(`${this.location}:${this.source.slice(0, offset).split('\n').length}: ${message}`);
  }
}

function describe(issue: v.BaseIssue<unknown>): string {
  if (issue.kind !== 'schema') return issue.message;
  if (issue.expected === 'never') return 'is not a key of this format';
  if (issue.received === 'undefined') return 'is missing';
  const expected = issue.expected === 'Array' ? 'list' : issue.expected?.toLowerCase();
  return `must be ${expected === 'object' ? 'an' : 'a'} ${expected}, not ${issue.received === 'Array' ? 'a list' : issue.received}`;
}
