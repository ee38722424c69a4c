import { isClassName, isIdentifier } from '../../protocol/java-types.js';
import { isHidden } from '../hidden-classes.js';
import { Samples } from './samples.js';
import type { HotMethods } from './tally.js';

const SAMPLE_COUNT = /\s(\d{1,18}(?:\.\d{1,9})?)$/;
/** Compiled, inlined, interpreted and C1 frames are Java; `_[k]` is the kernel. */
const FRAME_KIND = /_\[(\w)\]$/;
const JAVA_KINDS = 'ji01';
/** Libraries, and the clones that a C compiler makes of a function, also have a dot in their names. */
const NATIVE_ENDING = /^(?:so|dylib|dll|exe|cold|part|isra|constprop|localalias)$/;
/** Some profilers cut the address off a hidden class's name. */
const HIDDEN_WITHOUT_ADDRESS = /(?:\$\$Lambda(?:\$\d+)?|LambdaForm\$[A-Z]+)$/;

/**
 * Collapsed stacks, outermost frame first:
 *
 *     java/lang/Thread.run;com/acme/Cart.total_[j];vtable stub 42
 */
export function parseCollapsedStacks(lines: readonly string[]): HotMethods {
  const samples = new Samples();
  const methods = new Map<string, string | undefined>();
  let skippedLines = 0;
  for (const line of lines) {
    const count = SAMPLE_COUNT.exec(line);
    if (!count) {
      skippedLines++;
      continue;
    }
    const frames = line.slice(0, count.index).trimEnd().split(';').reverse();
    if (isAllocatedClass(frames[0])) frames.shift();
    const stack: string[] = [];
    for (const frame of frames) {
      if (!methods.has(frame)) methods.set(frame, javaMethod(frame));
      const method = methods.get(frame);
      if (method !== undefined) stack.push(method);
    }
    if (stack.length === 0 && frames.length === 1 && /\s/.test(frames[0])) skippedLines++;
    samples.add(stack, Number(count[1]));
  }
  return samples.result('collapsed stacks', skippedLines);
}

/** Allocation and lock profiles end each stack with a class. */
function isAllocatedClass(frame: string): boolean {
  return /^(?:[a-z][a-z\d_]*\.)+[A-Z][\w$]*(?:_\[\w\])?$/.test(frame);
}

function javaMethod(frame: string): string | undefined {
  const kind = FRAME_KIND.exec(frame);
  if (kind && !JAVA_KINDS.includes(kind[1])) return undefined;
  const text = (kind ? frame.slice(0, kind.index) : frame).trim().replace(/:\d+$/, '');
  const open = text.includes('(') && !text.includes(' (') ? text.indexOf('(') : text.length;
  const dot = text.lastIndexOf('.', open);
  const [owner, method] = [text.slice(0, Math.max(dot, 0)), text.slice(dot + 1, open)];
  if (!isClassName(owner) || isHidden(owner) || HIDDEN_WITHOUT_ADDRESS.test(owner)) return undefined;

  const isSurelyJava = kind !== null || /[./][A-Z][^./]*$/.test(owner);
  const isPlausible = /^<(?:cl)?init>$/.test(method) || (isIdentifier(method) && !NATIVE_ENDING.test(method));
  if (!isSurelyJava && !isPlausible) return undefined;
  // In a descriptor, async-profiler writes `|` for the `;` that would end the frame.
  const descriptor = text.slice(open).replaceAll('|', ';');
  return `${owner.replaceAll('/', '.')}${descriptor === '' ? '::' : '.'}${method}${descriptor}`;
}
