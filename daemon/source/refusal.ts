import { DevirtError } from '../../protocol/errors.js';

const WHAT_WORKS = 'Names such as Cart.total@17 and Cart.total#arg0 need no source, and still work.';

/** Why some source cannot be mapped to the graph. Nothing is ever mapped by a guess. */
export class Refusal extends DevirtError {
  constructor(
    readonly kind: 'mismatch' | 'no-debug' | 'unresolved' | 'not-loaded' | 'no-code',
    message: string,
  ) {
    super('bad-input', message);
  }
}

export function mismatch(file: string, subject: string, difference: string): Refusal {
  return new Refusal(
    'mismatch',
    `${file} does not match the class files: in ${subject}, ${difference}. Compile it again, or give the source that they were built from. Expressions in methods that do match still work, and so do names such as Cart.total@17 and Cart.total#item.`,
  );
}

export function withoutLines(label: string): Refusal {
  return new Refusal(
    'no-debug',
    `${label} was compiled without line numbers or the name of its source file, so no expression can be found in it. Compile it with -g. ${WHAT_WORKS}`,
  );
}

export function withoutLocals(label: string, name: string): Refusal {
  return new Refusal(
    'no-debug',
    `${label} was compiled without -g, so its class file does not say which local is ${name}. Calls, fields, array elements, allocations, this, and parameters that are never assigned can still be named.`,
  );
}

export function unresolved(file: string, error: string | undefined): Refusal {
  return new Refusal(
    'unresolved',
    `${file}: javac cannot make sense of this code (${error ?? 'a type is missing'}). The class path must have all that the source was compiled against, and the JDK must know its syntax. ${WHAT_WORKS}`,
  );
}

export function notLoaded(name: string): Refusal {
  return new Refusal('not-loaded', `the class ${name.replaceAll('/', '.')} is not loaded.`);
}

/** The result, or the refusal that the work ended with. */
export function attempt<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
