/** What the bracketed decorators before a message of `-Xlog` say. */
export interface Decorators {
  /** Where the message starts. */
  readonly end: number;
  /** Present for two tags or more, since a single one looks like a host name. */
  readonly tags?: string;
  readonly millis?: number;
  /** The uptime or the system's clock: `uptimenanos` and `timenanos` look alike. */
  readonly nanos?: number;
}

const TAGS = /^[a-z][a-z\d]*(?:,[a-z\d]+)+$/;
/** The JVM writes the decimal mark of the locale. */
const TIME = /^(\d+(?:[.,]\d+)?)(s|ms|ns)$/;
const OTHER = /^(?:info|debug|trace|\d+|\d{4}-\d\d-\d\dT[\d:.,+-]+)$/;
/** `timemillis` counts from 1970, and no JVM has been up for as long as this. */
const MAX_UPTIME_MILLIS = 1e11;

/** Reads back from the last `] ` in `text`, so that whatever the program printed before the line does not matter. */
export function readDecorators(text: string): Decorators | undefined {
  const last = text.lastIndexOf('] ');
  let tags: string | undefined;
  let millis: number | undefined;
  let nanos: number | undefined;
  let recognised = false;
  for (let close = last; close > 0 && text[close] === ']';) {
    const open = text.lastIndexOf('[', close);
    if (open < 0) break;
    const decorator = text.slice(open + 1, close).trim();
    const time = TIME.exec(decorator);
    if (time) {
      const value = Number(time[1].replace(',', '.'));
      if (time[2] === 's') millis ??= Math.round(value * 1000);
      else if (time[2] === 'ns') nanos ??= value;
      else if (value < MAX_UPTIME_MILLIS) millis ??= value;
    } else if (close === last && TAGS.test(decorator)) tags = decorator;
    recognised ||= time !== null || tags !== undefined || OTHER.test(decorator);
    close = open - 1;
  }
  return recognised ? { end: last + 2, tags, millis, nanos } : undefined;
}
