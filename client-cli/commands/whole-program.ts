import { readFileSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { badInput } from '../../protocol/errors.js';
import {
  type AnalyzeParams,
  EXPORT_FORMATS,
  type ExportFormat,
  type ExportPart,
  WHOLE_PROGRAM_ALGORITHMS,
} from '../../protocol/whole-program.js';
import { withEngine } from '../engines.js';
import { withExample, withWorldOptions, type WorldFlags } from '../options.js';
import { ExportFiles } from '../output/export-files.js';
import { showMetrics } from '../output/metrics.js';
import { print, printJson } from '../output/terminal.js';
import { withSourceOption } from '../source-option.js';
import { wholeProgramOptionsOf, withWholeProgramOptions } from '../whole-program-options.js';

type AnalyzeFlags = WorldFlags & AnalyzeParams;

interface ExportFlags extends AnalyzeFlags {
  readonly format?: ExportFormat | 'rules';
  readonly output?: string;
}

const RULES = new URL('../../../spec/andersen.lp', import.meta.url);

function paramsOf(flags: AnalyzeFlags): AnalyzeParams {
  return { algorithm: flags.algorithm, main: flags.main, ...wholeProgramOptionsOf(flags) };
}

function analysisCommand(program: Command, name: string, description: string): Command {
  const algorithm = new Option('--algorithm <name>', 'the analysis, and its kind of context');
  const command = withWorldOptions(program.command(name).description(description))
    .option('--main <class>', 'count only what is reachable from this class (default: every loaded method)')
    .addOption(algorithm.choices(WHOLE_PROGRAM_ALGORITHMS).default('andersen'));
  return withWholeProgramOptions(command);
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
  const analyze = analysisCommand(program, 'analyze', 'analyse the whole program, and print measures of precision');
  withExample(
    analyze,
    'analyze -cp app.jar --loaded classes.log --main com.acme.Main',
    'analyze -cp app.jar --loaded classes.log --algorithm 2obj --select turner,conch',
  ).action(async (flags: AnalyzeFlags) => {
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
