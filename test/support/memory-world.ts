import type { Budget } from '../../protocol/budget.js';
import type { Method } from '../../daemon/demand/ladder.js';
import { type Question, variablesOf } from '../../daemon/demand/question.js';
import { encodeUnit } from '../../daemon/fragment/encode.js';
import type { UnitDraft } from '../../daemon/fragment/fragment.js';
import { lowerStandInObject } from '../../daemon/fragment/models/natives.js';
import type { Summary } from '../../daemon/fragment/summary.js';
import { Engine, finish } from '../../daemon/guards/engine.js';
import { Bundle } from '../../daemon/program/bundle.js';
import { bundleOf } from '../../daemon/program/bundler.js';
import type { MemberId } from '../../daemon/program/symbols.js';
import { type Change, World } from '../../daemon/program/world.js';
import { methodsOf } from '../../daemon/server/class-finder.js';
import { ALIASES, CALLS } from '../../daemon/server/questions.js';

const bodies: Uint8Array[] = [];
const summaries = new WeakMap<UnitDraft, Summary>();

/** Stands in for the store. */
export const bodySource = { bodyOf: (id: number) => bodies[id] };

export function summaryOf(unit: UnitDraft) {
  let summary = summaries.get(unit);
  if (!summary) {
    const { body, ...rest } = encodeUnit(unit);
    summaries.set(unit, (summary = { id: bodies.push(body) - 1, ...rest }));
  }
  return summary;
}

const OBJECT = lowerStandInObject();

export function changeOf(put: [slot: string, unit: UnitDraft][], rest: Partial<Change> = {}): Change {
  const units = put.map(([slot, unit]) => ({ slot, summary: summaryOf(unit), fromJdk: false }));
  return { put: units, remove: [], available: [], unavailable: [], ...rest };
}

/** An engine without a JDK. `available` names classes that are not loaded yet. */
export function engineWith(units: Iterable<[slot: string, unit: UnitDraft]>, available: string[] = []) {
  const engine = new Engine(new World(bodySource), Infinity);
  engine.world.open(new Bundle(bundleOf(changeOf([[OBJECT.name, OBJECT], ...units]).put)), available);
  return engine;
}

/** Every call, pair of accesses and named variable in the world. */
export function questionsIn({ world }: Engine): Question[] {
  const definitions = [...world.units.values()]
    .filter((unit) => unit.name !== OBJECT.name)
    .flatMap((unit) => unit.definitions.slice(0, unit.name ? 1 : 0));
  const methods = new Map(definitions.flatMap(methodsOf).map((method) => [method.member, method]));
  return [...methods].flatMap(([member, method]) => [
    ...CALLS.questions(world, member, () => true),
    ...ALIASES.questions(world, member, () => true),
    ...[...variablesOf(world.graph, method).keys()].map((name): Question => ({
      kind: 'points-to',
      variable: { method: member, name },
    })),
  ]);
}

/** The same question in the ids of another engine. */
export function translate(question: Question, from: Engine, to: Engine): Question {
  const [old, fresh] = [from.world.symbols, to.world.symbols];
  const move = <Place extends { method: MemberId }>(place: Place) => {
    const owner = fresh.types.intern(old.types.text(old.ownerOf(place.method)));
    return {
      ...place,
      method: fresh.member(owner, fresh.selectors.intern(old.selectors.text(old.selectorOf(place.method)))),
    };
  };
  if (question.kind === 'call') return { ...question, site: move(question.site) };
  if (question.kind === 'alias') return { ...question, a: move(question.a), b: move(question.b) };
  return { ...question, variable: move(question.variable) };
}

export function ask(engine: Engine, question: Question, method: Method, budget: Budget = {}) {
  return finish(engine.ask(question, method, budget, performance.now()));
}
