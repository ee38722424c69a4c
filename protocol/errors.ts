/** What went wrong, in a form that a client can branch on. */
export type ErrorCode =
  /** A file or argument is not what it should be. The message names it and the cause. */
  | 'bad-input'
  /** A class, method, site or variable matches nothing. The message gives the nearest matches. */
  | 'no-match'
  | 'bad-request'
  | 'bad-frame'
  | 'bad-version'
  /** No daemon is listening, or the connection to it ended. */
  | 'unavailable'
  | 'store'
  /** A whole-program analysis reached its memory limit. */
  | 'out-of-memory'
  | 'internal';

export class DevirtError extends Error {
  override readonly name = 'DevirtError';

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export function badInput(message: string): DevirtError {
  return new DevirtError('bad-input', message);
}

/** An error in the form in which it is sent to another thread or process. */
export function plainError(error: unknown): { readonly code: ErrorCode; readonly message: string } {
  return { code: error instanceof DevirtError ? error.code : 'internal', message: causeOf(error) };
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'is a folder, not a file',
  ENOTDIR: 'a part of the path is not a folder',
  ELOOP: 'too many symbolic links',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

export function systemCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** The cause of an error in plain words, without the path that Node puts into system errors. */
export function causeOf(error: unknown): string {
  return SYSTEM_CAUSES[systemCode(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}
