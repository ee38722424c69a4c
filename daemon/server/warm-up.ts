import type { Budget } from '../../protocol/budget.js';
import type { Channel, Receiver } from '../../protocol/channel.js';
import { encodeFrame, FrameReader } from '../../protocol/frames.js';
import { PROTOCOL_VERSION } from '../../protocol/requests.js';
import { printVariable } from '../demand/describe.js';
import type { Question } from '../demand/question.js';
import type { Engine } from '../guards/engine.js';
import type { MemberId } from '../program/symbols.js';
import type { Unit } from '../program/unit.js';
import type { World } from '../program/world.js';
import { methodsOf } from './class-finder.js';
import { CALLS } from './questions.js';

const AUTO = { algorithm: 'auto', maxTargets: 1 } as const;
/** A question that runs out of time and one that runs out of steps end in different ways. */
const BUDGETS: readonly Budget[] = [{ steps: 30, micros: 5000 }, { micros: 500 }, { steps: 300, micros: 2000 }];
const SITES_PER_BATCH = 16;
/** Reading ahead ends after this many calls, so its cost does not grow with the application. */
const MAX_REHEARSALS = 50_000;
const REHEARSAL_BUDGET: Budget = { steps: 60 };

/** The application comes first. Where that is small, there is still the JDK to warm up on. */
function* unitsOf({ units }: World): Generator<Unit> {
  yield* units.ofApplication();
  for (const unit of units.values()) if (unit.fromJdk && unit.name !== '') yield unit;
}

function* callsIn(world: World, units: Iterable<Unit>): Generator<[MemberId, Iterable<Question>]> {
  for (const { definitions } of units) {
    for (const { member } of methodsOf(definitions[0])) yield [member, CALLS.questions(world, member, () => true)];
  }
}

/** A connection that encodes and decodes its messages as a socket's does. */
class Loopback implements Channel {
  readonly backlog = 0;
  private receiver: Receiver | undefined;
  private onReply: () => void = () => undefined;
  private readonly reader = new FrameReader(Infinity);

  request(method: string, params: object): Promise<void> {
    return new Promise((resolve) => {
      this.onReply = resolve;
      this.reader.push(encodeFrame({ id: 1, method, params }), (message) => this.receiver?.message(message));
    });
  }

  listen(receiver: Receiver): void {
    this.receiver = receiver;
  }

  send(message: object): void {
    encodeFrame(message);
    if ('result' in message || 'error' in message) this.onReply();
  }

  flushed = (): Promise<void> => Promise.resolve();
  setReading = (): void => undefined;
  end = (): Promise<void> => Promise.resolve(this.close());

  close(): void {
    this.receiver?.closed();
    this.onReply();
  }
}

/**
 * Makes requests as a client would, for about this long. V8 compiles a function when it is first called, and runs it
 * slowly for a while after. Without this, that time would come out of the first real questions' budgets.
 */
export async function warmUp(world: World, millis: number, accept: (channel: Channel) => void): Promise<void> {
  const endsAt = performance.now() + millis;
  const channel = new Loopback();
  accept(channel);
  await channel.request('hello', { version: PROTOCOL_VERSION });
  let asked = 0;
  for (const [method, questions] of callsIn(world, unitsOf(world))) {
    if (performance.now() >= endsAt) break;
    const question = [...questions].at(-1);
    if (question?.kind !== 'call') continue;
    const budget = BUDGETS[asked % BUDGETS.length];
    const names = [printVariable(world.symbols, question.site)];
    // As for a client's first question about a method.
    world.symbols.forgetPrinted(method);
    await channel.request('calls', { names, budget, hold: asked % 2 === 0 });
    if (asked++ % SITES_PER_BATCH !== 0) continue;
    await channel.request('calls', { names, budget });
    const batch = { names: [world.symbols.printMember(method)], budget: BUDGETS[0], deadlineMicros: 1000 };
    for (const kind of ['calls', 'aliases']) await channel.request(kind, batch);
  }
  channel.close();
}

/**
 * Work for an idle daemon: short searches from the application's calls. They keep no answer. They read the fragments
 * that most questions need, and have V8 optimise the search.
 */
export function* readAhead(engine: Engine): Generator<void, void> {
  let left = MAX_REHEARSALS;
  for (const [, questions] of callsIn(engine.world, engine.world.units.ofApplication())) {
    for (const question of questions) {
      if (left-- === 0) return;
      yield* engine.rehearse(question, AUTO, REHEARSAL_BUDGET);
      if (performance.now() >= engine.turn.endsAt) yield;
    }
    if (performance.now() >= engine.turn.endsAt) yield;
  }
}
