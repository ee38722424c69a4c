import { expect, test } from 'vitest';
import { printVariable } from '../../daemon/demand/describe.js';
import { Announcer } from '../../daemon/server/announcer.js';
import { Queries } from '../../daemon/server/queries.js';
import { Scheduler } from '../../daemon/server/scheduler.js';
import type { Service } from '../../daemon/server/service.js';
import { Session } from '../../daemon/server/session.js';
import { Statistics } from '../../daemon/server/statistics.js';
import { channelPair } from '../../protocol/channel.js';
import { ask, engineWith, questionsIn } from '../support/memory-world.js';
import { Random, RandomProgram } from '../support/random-programs.js';

test('a client that reads no replies is no longer read from, though the cache has its answers', () => {
  const engine = engineWith(new RandomProgram(new Random(1)).units());
  const question = questionsIn(engine).find((one) => one.kind === 'call');
  ask(engine, question, { algorithm: 'auto', maxTargets: 1 });
  const service = {
    isReady: true,
    engine,
    queries: new Queries(engine),
    scheduler: new Scheduler(engine.turn),
    announcer: new Announcer(1000),
    statistics: new Statistics(),
  } as Service;
  let isReading = true;
  const channel = {
    ...channelPair()[0],
    backlog: 0,
    send: () => void (channel.backlog += 1024),
    flushed: () => new Promise<void>(() => undefined),
    setReading: (reading: boolean) => void (isReading = reading),
  };
  const session = new Session(service, channel, () => undefined);
  session.message({ id: 1, method: 'hello', params: { version: 1 } });
  const params = { names: [printVariable(engine.world.symbols, question.site)], hold: false, budget: {} };
  for (let id = 2; id < 8000 && isReading; id++) session.message({ id, method: 'calls', params });
  expect(service.statistics.queries.cacheHits).toBeGreaterThan(1000);
  expect(channel.backlog).toBeLessThan(2 ** 21);
  expect(isReading).toBe(false);
});
