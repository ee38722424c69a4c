import type { CallAnswer } from '../../../protocol/answers.js';
import type { JvmActivity } from '../../../protocol/live.js';
import type { Peer } from '../peer.js';
import type { Activity } from './activity.js';

/** A JVM loads thousands of classes a second, and waking every subscriber for each would slow it down. */
const GATHER_MILLIS = 100;

/** Tells the subscribers what the JVMs do. */
export class Audience {
  private readonly activities = new Set<Activity>();
  /** For each subscriber, the last event that it got about each JVM. */
  private readonly heard = new Map<Peer, WeakMap<Activity, JvmActivity>>();
  /** The site of each guard that proves a call's targets. */
  private readonly proofs = new Map<number, string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly peers: ReadonlySet<Peer>) {}

  /** It first hears all that has happened so far. */
  join(peer: Peer): void {
    if (!this.heard.has(peer)) this.heard.set(peer, new WeakMap());
    this.tell();
  }

  part(peer: Peer): void {
    this.heard.delete(peer);
  }

  add(activity: Activity): void {
    this.activities.add(activity);
    this.tell();
  }

  remove(activity: Activity): void {
    this.tell();
    this.activities.delete(activity);
  }

  held(guard: number, { site, verdict }: CallAnswer): void {
    if (verdict !== 'unreached') this.proofs.set(guard, site);
    this.tellSoon();
  }

  tellSoon(): void {
    this.timer ??= setTimeout(() => this.tell(), GATHER_MILLIS).unref();
  }

  tell(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const peers = [...this.peers];
    for (const guard of this.proofs.keys())
      if (!peers.some(({ guards }) => guards.has(guard))) this.proofs.delete(guard);
    const proofs = new Set(this.proofs.values()).size;
    for (const [peer, heard] of this.heard) {
      for (const activity of this.activities) {
        const last = heard.get(activity);
        // The guards of a JVM that has gone are being given up.
        const event = activity.since(last?.counts, last && activity.state !== 'running' ? last.counts.proofs : proofs);
        if (last?.state === event.state && JSON.stringify(last.counts) === JSON.stringify(event.counts)) continue;
        heard.set(activity, event);
        peer.send(event);
      }
    }
  }
}
