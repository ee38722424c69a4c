import type { Answer, ObjectAnswer, Target } from '../../protocol/answers.js';
import type { Subject } from '../../protocol/events.js';
import type { Lookups } from '../program/lookups.js';
import type { TypeId } from '../program/symbols.js';

// An answer with a guard is a claim: that only these targets run, that only these objects arrive, or that a pair never
// or always shares its object. It still holds if the answer of a fresh search implies it.

export function subjectOf(answer: Answer): Subject {
  const context = answer.inlinedInto && { inlinedInto: answer.inlinedInto };
  if ('site' in answer) return { site: answer.site, ...context };
  if ('a' in answer) return { a: answer.a, b: answer.b, ...context };
  return { variable: answer.variable, ...(answer.at !== undefined && { at: answer.at }), ...context };
}

export function targetKey({ method, lambda }: Target): string {
  return `${method} ${lambda ?? ''}`;
}

function objectKey({ type, allocation }: ObjectAnswer): string {
  return `${type} ${allocation ?? ''}`;
}

function itemKeys(answer: Answer): string[] {
  if ('site' in answer) return answer.targets?.map(targetKey) ?? [];
  return 'variable' in answer ? (answer.objects?.map(objectKey) ?? []) : [];
}

function typeNamed({ symbols }: Lookups, name: string): TypeId {
  return symbols.types.intern(name.replaceAll('.', '/'));
}

export function saysTheSame(a: Answer, b: Answer): boolean {
  return a.verdict === b.verdict && itemKeys(a).join('\n') === itemKeys(b).join('\n');
}

/** Returns a test for whether a points-to claim allows an object. */
export function allowedBy(lookups: Lookups, claim: Answer): (object: ObjectAnswer) => boolean {
  const keys = new Set(itemKeys(claim));
  const unknowns = 'objects' in claim ? (claim.objects ?? []).filter(({ unknown }) => unknown) : [];
  const includes = (wide: ObjectAnswer, { type, unknown }: ObjectAnswer): boolean =>
    unknown !== undefined && lookups.isSubtype(typeNamed(lookups, type), typeNamed(lookups, wide.type));
  return (object) => keys.has(objectKey(object)) || unknowns.some((wide) => includes(wide, object));
}

export function implies(lookups: Lookups, fresh: Answer, claim: Answer): boolean {
  if (fresh.proof === undefined) return false;
  if ('variable' in fresh) return (fresh.objects ?? []).every(allowedBy(lookups, claim));
  if (!('site' in fresh)) return fresh.verdict === claim.verdict;
  // Two definitions of a class give two targets of one name, so each is counted off.
  const unclaimed = itemKeys(claim);
  const isClaimed = (key: string): boolean =>
    unclaimed.includes(key) && unclaimed.splice(unclaimed.indexOf(key), 1).length > 0;
  return itemKeys(fresh).every(isClaimed) && vanishedTarget(lookups, claim, fresh) === undefined;
}

/** Code that was compiled against a target that is gone must go too, though no other target has come. */
function vanishedTarget(lookups: Lookups, claim: Answer, fresh: Answer): Target | undefined {
  const { symbols } = lookups;
  const still = itemKeys(fresh);
  const exists = (printed: string): boolean => {
    // A descriptor has no dots, so the last one ends the class's name.
    const dot = printed.lastIndexOf('.');
    const selector = printed.slice(dot + 1).replace(/\((?=[^(]*$)/, '.(');
    return (
      lookups.declared(symbols.member(typeNamed(lookups, printed.slice(0, dot)), symbols.selectors.intern(selector)))
        .length > 0
    );
  };
  const targets = 'site' in claim ? (claim.targets ?? []) : [];
  return targets.find(
    (target) => !still.includes(targetKey(target)) && !exists(target.lambda?.replace(/@\d+$/, '') ?? target.method),
  );
}
