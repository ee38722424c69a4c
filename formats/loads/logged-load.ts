/** A line of a log that tells of a class. */
export interface LoggedLoad {
  /** With dots, as the JVM prints it. */
  readonly name: string;
  readonly line: number;
  readonly millis?: number;
  /** No program's own output would look like this line. */
  readonly certain: boolean;
}

const JDK_SOURCE = /^(?:shared objects file|jrt:\/)|[/\\]lib[/\\](?:modules|rt\.jar)/;
/** A URL, an absolute path, the class loader, or the JVM's word for a class defined at run time. */
const OTHER_SOURCE = /^(?:[a-z][\w+.:-]*:\/|\/|[A-Za-z]:\\|instance of |__\w+__|file:)/;

/** Whether the class came from the JDK's own image or archive. Every whole log starts with such classes. */
export function isJdkSource(source: string): boolean {
  return JDK_SOURCE.test(source);
}

/** Tells `Main source: file:/app/` from a program's `Data source: memory`. */
export function isClassSource(source: string): boolean {
  return OTHER_SOURCE.test(source) || isJdkSource(source);
}
