import { ALGORITHMS, type Answer, type CallAnswer, type Proof } from '../../protocol/answers.js';
import type { Site } from '../demand/question.js';
import { NONE } from '../fragment/fragment.js';
import type { Rows } from '../program/ints.js';
import type { MemberId, Symbols } from '../program/symbols.js';

/** The columns that `PackedCalls` needs in a row. */
export const enum CallColumn {
  Verdict,
  Proof,
  Target,
  Callee,
  SourceFile,
  Line,
  Size,
}

const VERDICTS = ['monomorphic', 'unreached', 'polymorphic'] as const;

/**
 * Keeps the usual answer about a call as a few integers. A JIT holds these by the hundred thousand, and as objects
 * they would make the garbage collector's pauses longer than a budget.
 */
export class PackedCalls {
  private readonly fileIds = new Map<string, number>();
  private readonly files: string[] = [];

  constructor(
    private readonly symbols: Symbols,
    private readonly rows: Rows<number>,
  ) {}

  /** Returns `false` if the answer says more than the columns can. Its site, steps and guard are not kept here. */
  pack(row: number, answer: Answer): boolean {
    if (!('site' in answer) || answer.verdict === 'unknown' || answer.missing) return false;
    const { symbols, rows } = this;
    const { targets, source } = answer;
    if (answer.verdict === 'polymorphic' ? targets : targets?.at(0)?.lambda !== undefined) return false;
    const target = targets?.length ? symbols.printedMethod(targets[0].method) : NONE;
    const callee = symbols.printedMethod(answer.callee);
    const colon = source?.lastIndexOf(':') ?? NONE;
    const line = source === undefined ? NONE : lineAfter(source, colon);
    if (target === undefined || callee === undefined || (source !== undefined && line === NONE)) return false;
    rows.set(row, CallColumn.Verdict, VERDICTS.indexOf(answer.verdict));
    rows.set(row, CallColumn.Proof, answer.proof ? ALGORITHMS.indexOf(answer.proof) : NONE);
    rows.set(row, CallColumn.Target, target);
    rows.set(row, CallColumn.Callee, callee);
    rows.set(row, CallColumn.SourceFile, source === undefined ? NONE : this.fileId(source.slice(0, colon)));
    rows.set(row, CallColumn.Line, line);
    return true;
  }

  /** The fields are those of `describe`, in its order. */
  unpack(row: number, { method, offset }: Site, steps: number, guard: number | undefined): CallAnswer {
    const { symbols, rows } = this;
    const verdict = VERDICTS[rows.get(row, CallColumn.Verdict)];
    const [target, proof] = [rows.get(row, CallColumn.Target) as MemberId, rows.get(row, CallColumn.Proof)];
    const file = rows.get(row, CallColumn.SourceFile);
    return {
      site: `${symbols.printMember(method)}@${offset}`,
      verdict,
      targets: verdict === 'polymorphic' ? undefined : target === NONE ? [] : [{ method: symbols.printMember(target) }],
      reason: undefined,
      proof: proof === NONE ? undefined : (ALGORITHMS[proof] as Proof),
      steps,
      micros: 0,
      missing: undefined,
      callee: symbols.printMember(rows.get(row, CallColumn.Callee) as MemberId),
      source: file === NONE ? undefined : `${this.files[file]}:${rows.get(row, CallColumn.Line)}`,
      guard,
      cached: undefined,
    };
  }

  private fileId(file: string): number {
    let id = this.fileIds.get(file);
    if (id === undefined) this.fileIds.set(file, (id = this.files.push(file) - 1));
    return id;
  }
}

/** The number that the text ends with, if printing it gives the same digits. */
function lineAfter(text: string, colon: number): number {
  if (colon === NONE || text.length - colon > 6 || text[colon + 1] === '0') return NONE;
  let line = 0;
  for (let at = colon + 1; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return NONE;
    line = 10 * line + digit;
  }
  return line || NONE;
}
