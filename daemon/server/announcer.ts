import type { Evicted, GuardLost, Invalidated, Progress, Settled, Warning } from '../../protocol/events.js';
import { History } from './history.js';
import type { Peer } from './peer.js';

/** Tells holders and subscribers what has happened. */
export class Announcer {
  readonly peers = new Set<Peer>();
  /** The last revision whose invalidations have all been sent. */
  settledRevision = 0;
  private readonly history = new History();
  private readonly evictedFrom = new WeakSet<Peer>();

  constructor(readonly holderTimeoutMillis: number) {}

  notify(event: Warning | Progress): void {
    for (const peer of this.peers) if (peer.subscription !== 'none') peer.send(event);
  }

  evicted(event: Evicted): void {
    this.lose(event);
  }

  /** Sends a revision's events. Resolves once each holder has been told, or has been cut off. */
  async settle(invalidated: readonly Invalidated[], settled: Settled): Promise<void> {
    const holders = new Set(invalidated.flatMap((event) => this.lose(event)));
    this.settledRevision = settled.revision;
    for (const peer of this.peers) {
      // The guard of an evicted answer may be broken by this very load, so its holder must have heard by now.
      if (this.evictedFrom.delete(peer)) holders.add(peer);
      if (peer.subscription === 'all' || holders.has(peer)) peer.send(settled);
    }
    const outcomes = await Promise.all(
      [...holders].map((peer) => peer.told(settled.revision, this.holderTimeoutMillis)),
    );
    if (!outcomes.includes('cut off')) return;
    const message = `a client took over ${this.holderTimeoutMillis} ms to take in revision ${settled.revision} and was cut off`;
    this.notify({ event: 'warning', message });
  }

  /** The guards lost since `revision` was settled, or `undefined` if that is too long ago to say. */
  since(revision: number): GuardLost[] | undefined {
    return revision > this.settledRevision ? undefined : this.history.since(revision);
  }

  /** Returns the peers that held the guard. */
  private lose(event: GuardLost): Peer[] {
    this.history.add(this.settledRevision, event);
    const holders: Peer[] = [];
    for (const peer of this.peers) {
      const held = peer.guards.delete(event.guard);
      if (held) holders.push(peer);
      if (held && event.event === 'evicted') this.evictedFrom.add(peer);
      if (held || peer.subscription === 'all') peer.send(event);
    }
    return holders;
  }
}
