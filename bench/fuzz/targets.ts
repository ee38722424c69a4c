import { join } from 'node:path';
import type { Target } from './target.js';
import { imageTarget, zipTarget } from './targets/archives.js';
import { classTarget, worldTarget } from './targets/classes.js';
import { frameTarget } from './targets/frames.js';
import { textTarget } from './targets/texts.js';

export interface Supplies {
  readonly classes: readonly Uint8Array[];
  /** For files that the parsers have to open. */
  readonly folder: string;
}

const buffers = ({ classes }: Supplies): Buffer[] => classes.map((bytes) => Buffer.from(bytes));

/** Each target, with its percentage of the inputs. */
export const TARGETS = {
  class: { share: 34.8, make: (supplies) => classTarget(buffers(supplies)) },
  world: { share: 0.2, make: (supplies) => worldTarget(buffers(supplies)) },
  zip: { share: 15, make: ({ folder }) => zipTarget(join(folder, 'mutant')) },
  image: { share: 15, make: ({ folder }) => imageTarget(join(folder, 'mutant')) },
  frame: { share: 20, make: frameTarget },
  text: { share: 15, make: textTarget },
} satisfies Record<string, { share: number; make(supplies: Supplies): Target }>;

export type TargetName = keyof typeof TARGETS;
