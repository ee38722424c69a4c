import { resolve } from 'node:path';
import { causeOf, DevirtError } from '../../protocol/errors.js';
import { connect } from '../client.js';
import { type QueryFlags, worldOf } from '../options.js';
import { sweepBudgets, type SweepPoint } from '../simulate/budget-sweep.js';
import { agentJars } from './agent-jar.js';
import { Follower } from './follower.js';
import { agentOption, checkCommand, withAgent } from './java-command.js';
import { OwnDaemon } from './own-daemon.js';
import { Program } from './program.js';
import { checkOutputs, handOver, type Outputs } from './results.js';

export type RunFlags = QueryFlags & Outputs;

/** The agent would take a daemon that is there already for the run's own. */
async function checkVacant(socket: string): Promise<void> {
  const client = await connect({ socket }).catch(() => undefined);
  if (!client) return;
  client.close();
  throw new DevirtError(
    'unavailable',
    `a daemon is already listening on ${socket}, and run starts one of its own. Choose another path with --socket.`,
  );
}

/** Runs the command under the agent, and ends this process as the command ended. */
export async function run(command: readonly string[], flags: RunFlags): Promise<never> {
  const { algorithm, budget, maxTargets, audit = false } = flags;
  checkOutputs(flags);
  const home = checkCommand(command);
  const { agent } = agentJars([flags.jdk && resolve(flags.jdk), home]);
  const socket = flags.socket === undefined ? undefined : resolve(flags.socket);
  if (socket !== undefined) await checkVacant(socket);
  // Every class comes from the JVM, the JDK's too.
  const world = { ...(await worldOf({ ...flags, jdk: 'none' })), loaded: [] };
  const daemon = new OwnDaemon(world, socket);
  const follower = new Follower({ algorithm, budget, maxTargets });
  let isHung = false;
  let program: Program;
  let sweep: SweepPoint[] = [];
  try {
    // A file that the user got wrong must stop the run before the program has done anything.
    if (world.reflection.length + world.libraries.length > 0) await (await daemon.client).status({ wait: true });
    const settings = { socket: daemon.socket, starting: daemon.starting, audit, algorithm, budget, maxTargets };
    program = new Program(withAgent(command, agentOption(agent, settings)));
    const following = daemon.client.then((client) => follower.start(client, daemon.socket).then(() => client));
    following.catch(() => undefined);
    await program.ended;
    const finished = following.then(async (client) => {
      await follower.finish(client);
      const record = flags.report === undefined ? undefined : follower.simulation?.analysis;
      if (record) sweep = await sweepBudgets(client, record, () => undefined);
    });
    const hung = daemon.hangs().then(() => ((isHung = true), 'the daemon stopped answering'));
    const interrupted = program.interrupted.then(() => 'devirt was interrupted');
    const shortfall = await Promise.race([finished.then(() => undefined, causeOf), hung, interrupted]);
    follower.shortfall ??= shortfall;
  } finally {
    daemon.discard(isHung);
  }
  await handOver(follower, sweep, flags);
  return program.passOnEnding(await program.ended);
}
