import {
  ALGORITHMS,
  type AliasAnswer,
  type Answer,
  type CallAnswer,
  type ObjectAnswer,
  type UnknownCause,
} from '../../protocol/answers.js';
import type { Quoted, QuotedAlias, QuotedPointsTo } from '../quoting.js';
import { expressionName, lineName, memberName, placeName, splitPlace, targetName, typeName } from './source-names.js';
import { aligned, type Cell, count, duration, figure, paint, type Style } from './terminal.js';

const STYLES: Readonly<Record<Answer['verdict'], Style>> = {
  monomorphic: 'green',
  unreached: 'cyan',
  polymorphic: 'yellow',
  'no-alias': 'green',
  'must-alias': 'green',
  'may-alias': 'yellow',
  complete: 'green',
  unknown: 'red',
};

const CAUSES: Readonly<Record<UnknownCause, string>> = {
  'declared-type': 'by its declared type',
  untraced: 'from code that is not modelled',
  constant: 'a constant',
  native: 'from a native method or a handle',
  bootstrap: 'from a bootstrap method',
  exposed: 'through an exposed member',
  'unwritten-field': 'from a field that no bytecode writes',
  'array-element': 'from an array that escapes',
  exception: 'raised by the JVM',
  'generated-class': 'from a generated class',
  'missing-class': 'from a missing class',
};

function verdictOf({ verdict }: Answer): Cell {
  return [verdict, STYLES[verdict]];
}

/** `, inlined into Cart.total()@17, in Shop.sell()@4`, or nothing for an answer that holds everywhere. */
export function contextOf({ inlinedInto }: Answer): string {
  return inlinedInto ? `, inlined into ${inlinedInto.map((site) => placeName(site)).join(', in ')}` : '';
}

function remarkOn({ proof, guard, reason, missing }: Answer): Cell {
  const remarks = [
    proof && `by ${proof}`,
    guard !== undefined && `guard ${guard}`,
    reason === 'budget' && 'out of budget',
    missing && `missing ${missing.join(', ')}`,
  ];
  return [remarks.filter(Boolean).join(', '), 'dim'];
}

/** Puts a heading before the rows of each method. */
function byMethod<A extends Answer>(
  answers: readonly A[],
  placeOf: (answer: A) => string,
  rowOf: (answer: A) => Cell[],
): string[] {
  const methods = answers.map((answer) => splitPlace(placeOf(answer))[0]);
  const rows = answers.flatMap((answer, at): Cell[][] => {
    return methods[at] === methods[at - 1]
      ? [rowOf(answer)]
      : [[[memberName(methods[at], true) + contextOf(answer), 'bold']], rowOf(answer)];
  });
  return aligned(rows, '  ');
}

function summaryOf(answers: readonly Answer[], noun: string): string[] {
  if (answers.length === 0) return [`No ${noun}s.`];
  const tally = (names: readonly string[]): [string, number][] => {
    return ALGORITHMS.filter((name) => names.includes(name)).map((name) => [
      name,
      names.filter((other) => other === name).length,
    ]);
  };
  const verdicts = Object.keys(STYLES).flatMap((verdict) => {
    const group = answers.filter((answer) => answer.verdict === verdict);
    const proofs = tally(group.flatMap(({ proof }) => proof ?? [])).map(
      ([proof, times]) => `${figure(times)} by ${proof}`,
    );
    return group.length === 0
      ? []
      : `${count(group.length, verdict, verdict)}${proofs.length > 0 ? ` (${proofs.join(', ')})` : ''}`;
  });
  const micros = answers.map((answer) => answer.micros).sort((a, b) => a - b);
  const timing = `Median ${duration(micros[micros.length >> 1])}, longest ${duration(micros[micros.length - 1])}.`;
  const advice = answers.some(({ reason }) => reason === 'budget') ? ' A larger --budget may settle more.' : '';
  return ['', `${count(answers.length, noun)}: ${verdicts.join(', ')}.`, timing + advice];
}

export function showCalls(answers: readonly CallAnswer[]): string[] {
  const rowOf = (answer: CallAnswer): Cell[] => {
    const targets = answer.targets?.map(targetName).join(' or ') ?? '';
    return [
      lineName(answer.site, answer.source),
      memberName(answer.callee),
      verdictOf(answer),
      targets,
      remarkOn(answer),
    ];
  };
  return [...byMethod(answers, ({ site }) => site, rowOf), ...summaryOf(answers, 'virtual call')];
}

export function showAliases(answers: readonly AliasAnswer[]): string[] {
  // One line often has several accesses, so the offsets are shown too.
  const place = (site: string, source?: string): string =>
    (source?.includes(':') ? `${source} ` : '') + splitPlace(site)[1];
  const rowOf = (answer: AliasAnswer): Cell[] => {
    const { a, b, sourceA, sourceB, field = '' } = answer;
    return [memberName(field), place(a, sourceA), place(b, sourceB), verdictOf(answer), remarkOn(answer)];
  };
  return [...byMethod(answers, ({ a }) => a, rowOf), ...summaryOf(answers, 'pair')];
}

/** `a and b`. */
export function pairName({ a, b, sourceA, sourceB, textA, textB }: QuotedAlias): string {
  const side = (name: string, source?: string, text?: string): string =>
    text === undefined ? placeName(name, source) : expressionName(name, text);
  return `${side(a, sourceA, textA)} and ${side(b, sourceB, textB)}`;
}

export function showAlias(answer: QuotedAlias): string[] {
  return aligned([[verdictOf(answer), pairName(answer) + contextOf(answer), remarkOn(answer)]]);
}

function objectRow({ type, allocation = '', source, unknown, expression, text }: Quoted<ObjectAnswer>): Cell[] {
  if (unknown) return [[`any ${typeName(type)}`, 'yellow'], CAUSES[unknown]];
  return [
    text ?? `new ${typeName(type)}`,
    `in ${placeName(allocation, expression ? expressionName(expression) : source)}`,
  ];
}

/** ` at @17`, or nothing for an answer about the whole method. */
export function pointOf({ at }: QuotedPointsTo): string {
  return at === undefined ? '' : ` at ${splitPlace(at)[1]}`;
}

export function variableName({ variable, text }: QuotedPointsTo): string {
  return text === undefined ? placeName(variable) : expressionName(variable, text);
}

export function showPointsTo(answer: QuotedPointsTo): string[] {
  const { objects } = answer;
  const closing = objects
    ? `${count(objects.length, 'object')}, in ${duration(answer.micros)}`
    : paint(verdictOf(answer));
  const rows = aligned(
    [[[variableName(answer) + pointOf(answer) + contextOf(answer), 'bold']], ...(objects ?? []).map(objectRow)],
    '  ',
  );
  return [...rows, '', `${closing}: ${paint(remarkOn(answer))}`];
}

/** An answer in a few words: `monomorphic Book.price()`. */
export function inBrief(answer: Answer): string {
  if ('variable' in answer && answer.objects) return count(answer.objects.length, 'object');
  const targets = 'site' in answer ? answer.targets?.map(targetName).join(' or ') : undefined;
  return [answer.verdict, targets, answer.reason && `(${answer.reason})`].filter(Boolean).join(' ');
}
