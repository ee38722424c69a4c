// Times single questions by both clocks, and the machine's own noise between them.
import { setTimeout } from 'node:timers/promises';
import { answerIn, callsRequest, RawClient } from './raw-client.js';

const QUESTIONS_TO_A_LOOP = 4;

/** All in microseconds. */
export interface Samples {
  /** What each answer says of itself. */
  readonly daemon: number[];
  readonly client: number[];
  /** The bare round trips. */
  readonly echo: number[];
  /** How long each empty loop took that was to last for the budget. */
  readonly loop: number[];
  /** For each answer, whether its budget ran out. */
  readonly ranOut: boolean[];
}

const noSamples = (): Samples => ({ daemon: [], client: [], echo: [], loop: [], ranOut: [] });

function emptyLoop(micros: number): number {
  const startedAt = performance.now();
  for (;;) {
    const elapsed = (performance.now() - startedAt) * 1000;
    if (elapsed >= micros) return elapsed;
  }
}

export class Probe {
  constructor(
    private readonly echo: RawClient,
    private readonly micros: number,
    readonly samples: Samples = noSamples(),
  ) {}

  /** Asks about each site in a request of its own, on a new connection, with an optional pause after each. */
  async ask(socket: string, sites: Iterable<string>, pauseMillis = 0): Promise<void> {
    const { samples, micros } = this;
    const client = await RawClient.toDaemon(socket);
    for (const site of sites) {
      // Without guards there are no events, so each frame that comes is a reply.
      const request = callsRequest([site], { budget: { micros }, hold: false });
      const exchange = await client.exchange(request);
      const answer = answerIn(exchange.reply);
      samples.daemon.push(answer.micros);
      samples.client.push(exchange.micros);
      samples.ranOut.push(answer.reason === 'budget');
      samples.echo.push((await this.echo.exchange(request)).micros);
      if (samples.daemon.length % QUESTIONS_TO_A_LOOP === 0) samples.loop.push(emptyLoop(micros));
      if (pauseMillis > 0) await setTimeout(pauseMillis);
    }
    client.close();
  }
}
