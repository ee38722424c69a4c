import { resolve } from 'node:path';
import type { Command } from 'commander';
import { DEMAND_ALGORITHMS } from '../../protocol/answers.js';
import { badInput } from '../../protocol/errors.js';
import { withExample, withQueryOptions } from '../options.js';
import { print, printJson } from '../output/terminal.js';
import type { RunFlags } from '../run/run.js';

const USAGE = 'name the command to run after --, as in: devirt run -- java -jar app.jar';
const COMPILER = 'the JDK that compiles the agent on first use';
/** The shared options that mean something else where the classes come from a JVM. */
const DESCRIPTIONS: Readonly<Record<string, string>> = {
  '--socket': "the private daemon's socket (default: one that commands in this working folder find)",
  '--json': 'print the summary as JSON, on standard error',
  '--class-path': 'folders and jars whose JNI and reflection metadata counts; also -cp',
  '--jdk': `${COMPILER} (default: the program's own)`,
};

interface AgentFlags {
  readonly client?: boolean;
  readonly jdk?: string;
  readonly json?: boolean;
}

async function run(command: string[], flags: RunFlags): Promise<void> {
  // Without the dashes, the program's own -cp would be taken for devirt's.
  if (command.length === 0 || !process.argv.includes('--')) throw badInput(USAGE);
  if (flags.loaded !== undefined) throw badInput('run learns from the JVM what is loaded, so it takes no --loaded');
  await (await import('../run/run.js')).run(command, flags);
}

async function agent({ client, jdk, json }: AgentFlags): Promise<void> {
  const jars = (await import('../run/agent-jar.js')).agentJars([jdk && resolve(jdk)]);
  if (json) printJson([jars]);
  else print([client ? jars.client : jars.agent]);
}

export function addRunCommands(program: Command): void {
  const command = program
    .command('run')
    .description('follow a live JVM, and show which of its hot calls can be devirtualised')
    .usage('[options] -- java ...')
    .argument('[command...]', 'the command that starts the program')
    .option('--audit', 'check every held answer against the receivers that really arrive')
    .option('--summary <file>', 'write the summary as JSON')
    .option('--report <file>', 'write a self-contained HTML page instead of printing the summary')
    .option('--save-reflection <file>', "write the members that were reached by reflection, in GraalVM's format");
  for (const option of withQueryOptions(command).options) {
    option.description = DESCRIPTIONS[option.long ?? ''] ?? option.description;
    if (option.long === '--loaded') option.hideHelp();
    // A JIT needs guards, which the whole-program algorithms do not give.
    if (option.long === '--algorithm') option.choices(DEMAND_ALGORITHMS);
  }
  withExample(command, 'run -- java -jar app.jar', 'run --audit --report report.html -- java -cp classes Main').action(
    run,
  );
  const jar = program
    .command('agent')
    .description("print the path of the Java agent's jar, for -javaagent")
    .option('--client', 'print that of the Java client library instead')
    .option('--jdk <home>', `${COMPILER} (default: JAVA_HOME, then the javac on PATH)`)
    .option('--json', 'print both as JSON');
  withExample(jar, 'agent', 'agent --client').action(agent);
}
