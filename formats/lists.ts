import { badInput, type DevirtError } from '../protocol/errors.js';

/** A `#` inside a name marks a variable, and one before a digit is likelier part of a Kotlin name than a comment. */
const COMMENT = /^#|^\/\/|\s(?:#(?!\d)|\/\/)/;

/** The lines that say something, without comments and padding. */
export function contentLines(text: string): string[] {
  const lines: string[] = [];
  for (const padded of text.split('\n')) {
    const line = withoutComment(padded);
    if (line !== '') lines.push(line);
  }
  return lines;
}

export function withoutComment(padded: string): string {
  const line = padded.trim();
  const comment = line.search(COMMENT);
  return comment < 0 ? line : line.slice(0, comment).trimEnd();
}

/** An item of a list without the bullet, quotes and separator that it was pasted with. */
export function bareItem(line: string): string {
  const item = line.replace(/^[-*•]\s+/, '').replace(/,$/, '');
  return /^(["'`]).*\1$/.test(item) ? item.slice(1, -1) : item;
}

/** The error for a file in which no format was recognised. */
export function nothingFound(text: string, things: string, formats: string): DevirtError {
  const cause = text.includes('\0') ? ', and the file has NUL bytes, so it is not text' : '';
  return badInput(`found no ${things}${cause}. Expected ${formats}`);
}

/**
 * Any single word could be a class in the unnamed package, so a file of another kind often has a few lines that pass
 * for names. This tells it from a list with some of a program's output in it.
 */
export function isListOfNames(text: string, names: readonly string[], skippedLines: number): boolean {
  if (names.length === 0 || text.includes('\0')) return false;
  return names.length >= skippedLines || names.some((name) => /[./:]/.test(name));
}
