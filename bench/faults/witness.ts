import type { CallAnswer } from '../../protocol/answers.js';
import type { Channel } from '../../protocol/channel.js';
import type { DevirtEvent } from '../../protocol/events.js';
import { dial } from '../../protocol/ipc.js';
import { type Batch, PROTOCOL_VERSION, type Reply, type ServerMessage } from '../../protocol/requests.js';
import { claimOf, siteOf } from './cells.js';
import type { Timeline } from './timeline.js';

export interface Tally {
  answers: number;
  /** Invalidations that a holder has heard. */
  events: number;
  readonly stale: string[];
  readonly lost: string[];
  /** Errors, and connections that the daemon has ended. */
  readonly other: string[];
}

export type Role = 'holder' | 'acknowledger' | 'subscriber';

const MAX_HELD = 12;

/** A client that checks each message against the timeline, in the order of the wire. */
export class Witness {
  private readonly held = new Map<number, { cell: number; since: number }>();
  private readonly pending = new Map<number, (reply: Reply | undefined) => void>();
  private lastId = 0;
  private isLeaving = false;
  /** For a subscriber: the last revision that was settled, and the invalidations since. */
  private settled: number | undefined;
  private heard = 0;

  private constructor(
    private readonly channel: Channel,
    readonly role: Role,
    private readonly timeline: Timeline,
    private readonly tally: Tally,
  ) {
    channel.listen({
      message: (message) => this.receive(message as ServerMessage),
      malformed: ({ message }) => tally.other.push(message),
      closed: () => {
        if (!this.isLeaving) tally.other.push(`a ${role} was cut off`);
        this.isLeaving = true;
        for (const resolve of this.pending.values()) resolve(undefined);
      },
    });
  }

  static async connect(socket: string, role: Role, timeline: Timeline, tally: Tally): Promise<Witness> {
    const witness = new Witness(await dial(socket), role, timeline, tally);
    await witness.request('hello', { version: PROTOCOL_VERSION, acknowledge: role === 'acknowledger' });
    if (role === 'subscriber')
      await witness.request('subscribe', {}, (result) => (witness.settled = (result as { revision: number }).revision));
    return witness;
  }

  async ask(cell: number): Promise<void> {
    const { held, tally, timeline } = this;
    await this.request('calls', { names: [siteOf(cell)], budget: {} }, (result, revision) => {
      const [answer] = (result as Batch<CallAnswer>).answers;
      const truth = timeline.truthAt(cell, revision);
      tally.answers++;
      if (claimOf(answer) !== truth) tally.stale.push(`at revision ${revision}: ${claimOf(answer)}, not ${truth}`);
      if (answer.guard !== undefined && !held.has(answer.guard)) held.set(answer.guard, { cell, since: revision });
    });
    if (held.size <= MAX_HELD) return;
    const [oldest] = held.keys();
    held.delete(oldest);
    await this.request('release', { guards: [oldest] });
  }

  /** By now it must have heard of every guard that this revision, or an earlier one, has broken. */
  audit(revision: number): void {
    for (const [guard, { cell, since }] of this.held) {
      const brokenAt = this.timeline.nextChange(cell, since);
      if (brokenAt > revision) continue;
      this.tally.lost.push(`a ${this.role} did not hear that revision ${brokenAt} broke guard ${guard}`);
      this.held.delete(guard);
    }
  }

  /** With `isQuiet`, no change is under way, so the last one's events must have come too. */
  async leave(isQuiet: boolean): Promise<void> {
    if (isQuiet) await this.request('status', {}, (_, revision) => this.audit(revision));
    if (isQuiet && this.settled !== undefined && this.settled !== this.timeline.revision)
      this.tally.lost.push(`a subscriber heard nothing after revision ${this.settled}`);
    this.isLeaving = true;
    this.channel.close();
  }

  request(method: string, params: object, take?: (result: unknown, revision: number) => void): Promise<void> {
    if (this.isLeaving) return Promise.resolve();
    this.channel.send({ id: ++this.lastId, method, params });
    return new Promise((resolve) => {
      this.pending.set(this.lastId, (reply) => {
        if (reply && 'result' in reply) take?.(reply.result, reply.revision);
        else if (reply && 'error' in reply && (take || reply.error.code !== 'no-match'))
          this.tally.other.push(`${method}: ${reply.error.message}`);
        resolve();
      });
    });
  }

  private receive(message: ServerMessage): void {
    if ('event' in message) return this.hear(message);
    if ('part' in message) return;
    // Changes go one at a time, and each is announced before the next begins.
    this.audit(message.revision - 1);
    this.pending.get(message.id)?.(message);
    this.pending.delete(message.id);
  }

  private hear(event: DevirtEvent): void {
    if (event.event === 'invalidated') this.heard++;
    if ((event.event === 'invalidated' || event.event === 'evicted') && this.held.delete(event.guard))
      this.tally.events++;
    if (event.event !== 'settled') return;
    const { revision, invalidated } = event;
    this.audit(revision);
    if (this.role === 'acknowledger') void this.request('acknowledge', { revision });
    if (this.settled !== undefined) {
      if (revision !== this.settled + 1 || invalidated !== this.heard)
        this.tally.lost.push(`a subscriber missed events between revisions ${this.settled} and ${revision}`);
      this.settled = revision;
    }
    this.heard = 0;
  }
}
