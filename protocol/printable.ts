// Names come from class files, which allow nearly any character (JVMS 4.2).

/** Those that would drive a terminal, end or reorder a line, or fail to encode. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

export function unicodeEscape(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export function printable(text: string): string {
  return text.replace(UNPRINTABLE, unicodeEscape);
}

/** JSON may hold most of them as they are. Its own escapes are of the same form, so the value stays the same. */
export function printableJson(value: unknown): string {
  return printable(JSON.stringify(value));
}
