import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  CALL_GRAPHS,
  HEAPS,
  PRE_ANALYSES,
  type PreAnalysis,
  type WholeProgramOptions,
} from '../protocol/whole-program.js';
import { size } from './options.js';

/** The option can be repeated, and each value can be a list. */
function preAnalyses(text: string, earlier: readonly PreAnalysis[] = []): PreAnalysis[] {
  const named = text.split(/[,+]/).map((word) => {
    const name = PRE_ANALYSES.find((known) => known === word.trim());
    if (!name) throw new InvalidArgumentError(`Allowed choices are ${PRE_ANALYSES.join(', ')}, and turner,conch.`);
    return name;
  });
  return [...earlier, ...named];
}

export function withWholeProgramOptions(command: Command): Command {
  const callGraph = new Option('--call-graph <kind>', 'for a whole-program algorithm (default: on-the-fly)');
  const heap = new Option(
    '--heap <kind>',
    'whether a whole-program algorithm merges string builders and exceptions by type (default: only with contexts)',
  );
  return command
    .addOption(callGraph.choices(CALL_GRAPHS))
    .option(
      '--select <names>',
      'pre-analyses: turner, conch or both for 2obj and its kin, p3ctx for k-CFA',
      preAnalyses,
    )
    .addOption(heap.choices(HEAPS))
    .option('--memory-limit <size>', 'where a whole-program algorithm gives up (default: 4g)', size);
}

export function wholeProgramOptionsOf({
  callGraph,
  select,
  heap,
  memoryLimit,
}: WholeProgramOptions): WholeProgramOptions {
  return { callGraph, select, heap, memoryLimit };
}
