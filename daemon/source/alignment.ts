import type { Instruction } from './instructions.js';
import type { Event, Step } from './outline.js';

// Which instruction an event was compiled to is not recorded anywhere. But the true assignment keeps the order of the
// events, so an event gets every instruction that it has in any assignment that does. That is one, nearly always.

/** For each event, the instructions that it may be, in order. */
export type Candidates = Map<number, readonly Instruction[]>;

export type Layout = 'condition first' | 'condition last';

/** Lists of events whose instructions come in that order. Of a `finally` block that holds for each copy. */
export function sequencesOf(steps: readonly Step[], initialisers: readonly Step[], layout: Layout): number[][] {
  const sequences: number[][] = [];
  const begin = (some: readonly Step[]): void => {
    const sequence: number[] = [];
    sequences.push(sequence);
    add(some, sequence);
  };
  const add = (some: readonly Step[], sequence: number[]): void => {
    for (const step of some) {
      if (typeof step === 'number') sequence.push(step);
      else if (step === 'initialisers') add(initialisers, sequence);
      else if ('apart' in step) begin(step.apart);
      else if (layout === 'condition first') add([...step.condition, ...step.body], sequence);
      else add([...step.body, ...step.condition], sequence);
    }
  };
  begin(steps);
  return sequences;
}

/** Drops the candidates that no assignment in order uses. Returns the first event that is left without any. */
export function keepOrder(
  sequence: readonly number[],
  events: readonly Event[],
  candidates: Candidates,
): number | undefined {
  const keep = (id: number, accepts: (instruction: Instruction) => boolean): readonly Instruction[] => {
    const kept = candidates.get(id)?.filter(accepts) ?? [];
    candidates.set(id, kept);
    return kept;
  };
  let earliest = -Infinity;
  for (const id of sequence) {
    const kept = keep(id, ({ node }) => node > earliest);
    if (events[id].isOptional) continue;
    if (kept.length === 0) return id;
    earliest = kept[0].node;
  }
  let latest = Infinity;
  for (const id of sequence.toReversed()) {
    // An accessor is one instruction for both halves of `field += value`, of which the first is optional.
    if (events[id].isOptional) keep(id, ({ node }) => node <= latest);
    else latest = keep(id, ({ node }) => node < latest).at(-1)?.node ?? latest;
  }
  return undefined;
}

/** An event or instruction for people: `a call of add`. */
export function inWords(key: string): string {
  const [verb, name = ''] = key.split(' ');
  const type = name.replaceAll('/', '.');
  if (verb === 'call') return `a call of ${name.replace(/\/\d+$/, '')}`;
  if (verb === 'new') return `a new ${type}`;
  if (verb === 'init') return `a call of a constructor of ${type}`;
  if (verb === 'element') return 'a read of an array element';
  if (verb === 'array') return 'a variable number of arguments';
  if (name === '') return verb === 'lambda' ? 'a lambda' : 'a method reference';
  return `${verb.startsWith('get') ? 'a read of' : 'a write to'} the field ${name}`;
}
