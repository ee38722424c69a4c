import { readFileSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { badInput } from '../../protocol/errors.js';
import {
  type AnalyzeParams,
  checkOptions,
  EXPORT_FORMATS,
  type ExportFormat,
  type ExportPart,
  WHOLE_PROGRAM_ALGORITHMS,
} from '../../protocol/whole-program.js';
import { withEngine } from '../engines.js';
import { withExample, withWorldOptions, type WorldFlags } from '../options.js';
import { ExportFiles } from '../output/export-files.js';
import { showMetrics } from '../output/metrics.js';
import { showPairCounts } from '../output/pair-counts.js';
import { print, printJson } from '../output/terminal.js';
import { withSourceOption } from '../source-option.js';
import { wholeProgramOptionsOf, withWholeProgramOptions } from '../whole-program-options.js';

type AnalyzeFlags = WorldFlags & AnalyzeParams;

type CountFlags = WorldFlags &
  Omit<AnalyzeParams, 'algorithm'> & { readonly algorithm: 'liveness'; readonly liveness: boolean };

interface ExportFlags extends AnalyzeFlags {
  readonly format?: ExportFormat | 'rules';
  readonly output?: string;
}

const RULES = new URL('../../../spec/andersen.lp', import.meta.url);

function paramsOf(flags: AnalyzeFlags): AnalyzeParams {
  return { algorithm: flags.algorithm, main: flags.main, ...wholeProgramOptionsOf(flags) };
}

function analysisCommand(program: Command, name: string, description: string, ...more: string[]): Command {
  const algorithm = new Option('--algorithm <name>', 'the analysis, and its kind of context');
  const command = withWorldOptions(program.command(name).description(description))
    .option('--main <class>', 'count only what is reachable from this class (default: every loaded method)')
    .addOption(algorithm.choices([...WHOLE_PROGRAM_ALGORITHMS, ...more]).default('andersen'));
  return withWholeProgramOptions(command);
}

async function runCount(flags: CountFlags): Promise<void> {
  const { main, liveness, memoryLimit } = flags;
  if (main === undefined) throw badInput('liveness follows a program from its start. Name its class with --main.');
  checkOptions(flags.algorithm, flags);
  const counts = await withEngine(flags, (client) => client.countPairs({ main, liveness, memoryLimit }));
  return flags.json ? printJson([counts]) : print(showPairCounts(counts));
}

async function runExport(flags: ExportFlags): Promise<void> {
  const { format = flags.json ? 'json' : 'clingo', output } = flags;
  if (flags.json && format !== 'json')
    throw badInput(`--json is short for --format json, so it cannot go with ${format}. Leave one out.`);
  if (format === 'tsv' && output === undefined)
    throw badInput('tsv is a file for each relation: name a folder with --output');
  if (flags.sourcePath && format !== 'clingo' && format !== 'tsv')
    throw badInput(`--source-path adds facts about expressions, so it goes with clingo or tsv, and not with ${format}`);
  const files = output === undefined ? undefined : new ExportFiles(output, format === 'tsv');
  const write = (part: ExportPart): void => (files ? files.write(part) : void process.stdout.write(part.text));
  let isComplete = false;
  try {
    if (format === 'rules') write({ text: readFileSync(RULES, 'utf8') });
    else
      await withEngine(flags, (client) =>
        client.export({ ...paramsOf(flags), format, sourcePath: flags.sourcePath }, write),
      );
    isComplete = true;
  } finally {
    files?.close(isComplete);
  }
}

export function addWholeProgramCommands(program: Command): void {
  const analyze = analysisCommand(
    program,
    'analyze',
    'analyse the whole program, and print measures of precision',
    'liveness',
  ).option('--no-liveness', 'with --algorithm liveness: keep the pairs of dead pointers too, for comparison');
  withExample(
    analyze,
    'analyze -cp app.jar --loaded classes.log --main com.acme.Main',
    'analyze -cp app.jar --loaded classes.log --algorithm 2obj --select turner,conch',
    'analyze -cp tool.jar --main com.acme.Main --algorithm liveness',
  ).action(async (flags: (AnalyzeFlags & Pick<CountFlags, 'liveness'>) | CountFlags) => {
    if (flags.algorithm === 'liveness') return runCount(flags);
    if (!flags.liveness)
      throw badInput(`--no-liveness goes with --algorithm liveness, and not with ${flags.algorithm}`);
    const result = await withEngine(flags, (client) => client.analyze(paramsOf(flags)));
    return flags.json ? printJson([result]) : print(showMetrics(result));
  });

  const format = new Option(
    '--format <name>',
    'Datalog facts as clingo (the default) or tsv, the rules that read them, or the call graph as json or dot',
  );
  const exporting = analysisCommand(program, 'export', 'write Datalog facts or the call graph, for other tools')
    .addOption(format.choices([...EXPORT_FORMATS, 'rules']))
    .option('-o, --output <path>', 'a file, or for tsv a folder (default: standard output)');
  withExample(
    withSourceOption(exporting),
    'export -cp app.jar --jdk none -o facts.lp',
    'export --format dot --main com.acme.Main',
  ).action(runExport);
}
