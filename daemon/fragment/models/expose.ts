import { ANY } from '../../../protocol/exposure.js';
import type { MemberRef } from '../../classfile/constant-pool.js';
import type { UnitDraft } from '../fragment.js';

/** JVMS 4.2.2, less the wildcard, and less white space, which marks a message far more often than a member. */
const MEMBER_NAME = /^[^.;[/<>*\s]+$/;

export function isMemberName(text: string): boolean {
  return MEMBER_NAME.test(text);
}

export function exposeMember(unit: UnitDraft, { owner, name, descriptor }: MemberRef): void {
  if (descriptor.startsWith('(')) unit.expose({ kind: 'method', owner, name, parameters: descriptor });
  else unit.expose({ kind: 'field', owner, name });
}

/** Exposes every field and method called `name`, if that can be a member's name. */
export function exposeName(unit: UnitDraft, owner: string, name: string): void {
  if (!isMemberName(name)) return;
  unit.expose({ kind: 'field', owner, name });
  unit.expose({ kind: 'method', owner, name });
}

export function exposeClass(unit: UnitDraft, owner: string): void {
  unit.expose({ kind: 'field', owner, name: ANY });
  unit.expose({ kind: 'method', owner, name: ANY });
  unit.expose({ kind: 'method', owner, name: '<init>' });
}

/** What `ServiceLoader` calls on a provider. */
export function exposeProvider(unit: UnitDraft, owner: string): void {
  unit.expose({ kind: 'method', owner, name: '<init>', parameters: '()' });
  unit.expose({ kind: 'method', owner, name: 'provider', parameters: '()' });
}
