import type { Algorithm, Answer } from '../../protocol/answers.js';
import type { Question } from '../../daemon/demand/question.js';
import type { UnitDraft } from '../../daemon/fragment/fragment.js';
import { type Engine, finish } from '../../daemon/guards/engine.js';
import { inlined, translateInlined } from '../support/inlined-questions.js';
import { ask, changeOf, engineWith, questionsIn } from '../support/memory-world.js';
import { Random, RandomProgram } from '../support/random-programs.js';

const STEPS = 14;

const targetsOf = (answer) => answer.targets.map(({ method }) => method);
const objectsOf = (answer) => answer.objects.map(({ type, allocation }) => `${type} ${allocation ?? 'unknown'}`);

/** What an answer says, without how it was found. */
export function contentOf(answer: Answer | undefined) {
  if (!answer) return 'gone';
  const items = answer.targets ? targetsOf(answer) : answer.objects ? objectsOf(answer) : [];
  return [answer.verdict, ...items].join(', ');
}

/** Whether a claim follows from what a fresh engine says. It is written apart from the engine's own test. */
export function holds(claim: Answer, now: Answer | undefined, { world }: Engine) {
  if (now?.guard === undefined) return false;
  const type = (name: string) => world.symbols.types.intern(name.replaceAll('.', '/'));
  if ('a' in claim) return now.verdict === claim.verdict;
  if ('site' in claim) {
    const times = (answer, method) => targetsOf(answer).filter((other) => other === method).length;
    const exists = (method: string) => {
      const [, owner, name, descriptor] = /^(.*)\.(.*)(\(.*)$/.exec(method);
      return world.dispatch.declared(type(owner), world.symbols.selectors.intern(`${name}.${descriptor}`)).length > 0;
    };
    return (
      targetsOf(now).every((method) => times(now, method) <= times(claim, method)) && targetsOf(claim).every(exists)
    );
  }
  const isSubtype = (narrow: string, wide: string) => {
    if (narrow.startsWith('[L') && wide.startsWith('[L')) return isSubtype(narrow.slice(2, -1), wide.slice(2, -1));
    return world.hierarchy.isSubtype(type(narrow), type(wide));
  };
  const allows = (old, object) =>
    old.unknown
      ? object.unknown && isSubtype(object.type, old.type)
      : old.allocation === object.allocation && old.type === object.type;
  return now.objects.every((object) => claim.objects.some((old) => allows(old, object)));
}

/**
 * Takes a random program through random loads, unloads, replacements and exposures, with questions in between. After
 * each step, every answer is held against a fresh engine on the same classes. Returns what was found to be wrong.
 */
export function runScenario(seed: number, algorithm: Algorithm, tally = { announced: 0, reproved: 0 }) {
  const random = new Random(seed);
  const hasContexts = algorithm === 'context';
  const program = new RandomProgram(random, { constructors: hasContexts && seed % 2 === 0 });
  const method = { algorithm, maxTargets: 1 + random.below(2) };
  const versions = program.units();
  const loaded = new Map<string, UnitDraft>([...versions].filter(() => random.chance(0.75)));
  // A class that is neither loaded nor waiting is missing.
  const mayBeMissing = random.chance(0.3);
  const waiting = new Set(program.names.filter((name) => !loaded.has(name) && !(mayBeMissing && random.chance(0.5))));
  const engine = engineWith(loaded, [...waiting]);
  const held = new Map<number, { question: Question; answer: Answer }>();
  const faults: string[] = [];

  function nextChange() {
    const name = random.pick(program.names);
    const roll = random.next();
    const slot = roll < 0.15 ? `/metadata${random.below(2)}` : roll < 0.22 ? `${name};other` : name;
    if (loaded.has(slot) && random.chance(0.45)) {
      loaded.delete(slot);
      const waits = slot === name && !(mayBeMissing && random.chance(0.5));
      if (waits) waiting.add(name);
      return changeOf([], { remove: [slot], available: waits ? [name] : [] });
    }
    const isNew = slot === name && !loaded.has(slot);
    loaded.set(
      slot,
      roll < 0.15 ? program.metadata() : isNew ? versions.get(name) : program.version(name, random.chance(0.3)),
    );
    return changeOf([[slot, loaded.get(slot)]], { unavailable: waiting.delete(slot) ? [slot] : [] });
  }

  for (let step = 0; step < STEPS && faults.length === 0; step++) {
    const asked = questionsIn(engine)
      .filter(() => random.chance(hasContexts ? 0.25 : 0.4))
      .map((question) => (hasContexts ? inlined(engine, question, random, random.below(3)) : question));
    for (const question of asked) {
      const answer = ask(engine, question, method);
      if (answer.guard !== undefined && !held.has(answer.guard)) held.set(answer.guard, { question, answer });
    }
    const change = nextChange();
    const foreseen = random.chance(0.3) ? engine.preview(change).invalidated.map(({ guard }) => guard) : undefined;
    const review = finish(engine.apply(change));
    const announced = review.invalidated.map(({ guard }) => guard);
    tally.announced += announced.length;
    tally.reproved += review.reproved;
    const fault = (text: string, subject: unknown) =>
      faults.push(`seed ${seed}, step ${step}: ${text}: ${JSON.stringify(subject)}`);
    if (foreseen && foreseen.join() !== announced.join()) fault('the dry run differs', { foreseen, announced });
    for (const event of review.invalidated) {
      if (!event.cause || !event.via) fault('no blame', event);
      if (event.inlinedInto?.length !== held.get(event.guard)?.question.inlinedInto?.length && held.has(event.guard))
        fault('the wrong context', event);
    }

    const fresh = engineWith(random.shuffled(loaded), [...waiting]);
    const askAfresh = (question: Question) => ask(fresh, translateInlined(question, engine, fresh), method);
    for (const [guard, { question, answer }] of held) {
      const now = askAfresh(question);
      if (holds(answer, now, fresh) === announced.includes(guard)) {
        fault(announced.includes(guard) ? 'announced though it holds' : 'broken and not announced', { answer, now });
      }
      if (announced.includes(guard)) held.delete(guard);
    }
    for (const question of asked) {
      const [cached, now] = [ask(engine, question, method), askAfresh(question)];
      if (contentOf(cached) !== contentOf(now)) fault('stale', { cached, now });
    }
  }
  return faults;
}
