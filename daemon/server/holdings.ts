import { plainSummary } from '../program/bundle.js';
import type { Holdings } from '../ingest/messages.js';
import type { World } from '../program/world.js';
import type { Jvms } from './live/jvms.js';

/** The part of the world that came from the ingestion worker, for its successor. No change may be under way. */
export function holdingsOf({ units, classes, symbols }: World, jvms: Jvms): Holdings {
  const { bundles, loose } = units.contents();
  return {
    bundles,
    loose: jvms
      .withoutOwn(loose)
      .map(({ slot, summary, fromJdk }) => ({ slot, summary: plainSummary(summary), fromJdk })),
    available: [...classes.availableTypes()].map((type) => symbols.types.peek(type)),
  };
}
