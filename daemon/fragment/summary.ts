import type { Exposure } from '../../protocol/exposure.js';
import type { UnitDraft } from './fragment.js';
import { exposureRow, Index, keyOfText, simpleName } from './index-keys.js';

/** What the world needs in order to load a unit without reading its fragments. */
export interface Summary {
  /** The unit's row in the store. */
  readonly id: number;
  /** An `Outline` in JSON. */
  readonly outline: string;
  /** `Conversions` in JSON, or empty if there are none. */
  readonly conversions: string;
  readonly keys: Int32Array;
}

export type ClassOutline = readonly [name: string, flags: number, superName: string | null, ...interfaces: string[]];
export type Outline = readonly [
  name: string,
  version: number,
  classes: readonly ClassOutline[],
  exposures: readonly Exposure[],
];
export type Conversions = readonly (readonly [from: string, ...to: string[]])[];

export function summarise(unit: UnitDraft): Pick<Summary, 'outline' | 'conversions'> {
  const classes = unit.classes.map(({ name, flags, superName, interfaces }): ClassOutline => {
    return [name, flags, superName ?? null, ...interfaces];
  });
  const outline: Outline = [unit.name, unit.version, classes, [...unit.exposures.values()]];
  const conversions: Conversions = [...unit.conversions].map(([from, to]) => [from, ...to]);
  return { outline: JSON.stringify(outline), conversions: conversions.length > 0 ? JSON.stringify(conversions) : '' };
}

export function outlineOf(summary: Pick<Summary, 'outline'>): Outline {
  return JSON.parse(summary.outline) as Outline;
}

export function conversionsOf({ conversions }: Summary): Conversions {
  return conversions === '' ? [] : (JSON.parse(conversions) as Conversions);
}

/** The keys under which a unit is found by what its outline says. */
export function outlineKeys([name, , classes, exposures]: Outline, conversions: Conversions): number[] {
  const keys = name === '' ? [] : [keyOfText(Index.SimpleNames, simpleName(name))];
  for (const outline of classes) {
    keys.push(keyOfText(Index.Definitions, outline[0]));
    for (let at = 2; at < outline.length; at++) {
      if (outline[at] !== null) keys.push(keyOfText(Index.Subtypes, outline[at] as string));
    }
  }
  for (const { kind, name, owner } of exposures) keys.push(keyOfText(Index.Exposures, exposureRow(kind, name, owner)));
  for (const [from] of conversions) keys.push(keyOfText(Index.Conversions, from));
  return keys;
}
