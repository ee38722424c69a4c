// Runs one analysis in this process, and prints what it took and what it found. Its argument is a `Job` in JSON.
import { join } from 'node:path';
import { worldOf } from '../../client-cli/options.js';
import { solve } from '../../daemon/exhaustive/andersen.js';
import { metricsOf } from '../../daemon/exhaustive/metrics.js';
import { Service } from '../../daemon/server/service.js';
import { DEFAULT_DAEMON_OPTIONS } from '../../protocol/world-options.js';
import type { Cost, Job, Measured } from './jobs.js';

function clocks(): Cost {
  const { user, system } = process.cpuUsage();
  return { cpuMillis: (user + system) / 1000, wallMillis: performance.now() };
}

function between(from: Cost, to: Cost): Cost {
  return { cpuMillis: to.cpuMillis - from.cpuMillis, wallMillis: to.wallMillis - from.wallMillis };
}

const { program, isWholeJdk, analysis, limitSeconds } = JSON.parse(process.argv[2]) as Job;
const options = await worldOf({
  jdk: program.jdk,
  classPath: program.classPath.join(':'),
  reflection: [join(program.recording, 'reflect-config.json')],
  loaded: isWholeJdk ? undefined : join(program.recording, 'class-load.log'),
});
const service = new Service(options, DEFAULT_DAEMON_OPTIONS, false);
await service.ready;

const started = clocks();
let selected = started;
const solution = solve(service.engine.world, { ...analysis, main: program.main }, ({ selecting }) => {
  const now = clocks();
  if (selecting) selected = now;
  if (between(started, now).cpuMillis < 1000 * limitSeconds) return;
  console.log(JSON.stringify({ error: `did not finish in ${limitSeconds} s of CPU time` }));
  process.exit(0);
});
const solving = between(selected, clocks());
const peakBytes = 1024 * process.resourceUsage().maxRSS;
const value: Measured = { selecting: between(started, selected), solving, peakBytes, metrics: metricsOf(solution) };
console.log(JSON.stringify({ value }));
await service.close();
