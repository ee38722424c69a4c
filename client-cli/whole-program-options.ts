import { type Command, Option } from 'commander';
import { CALL_GRAPHS, type WholeProgramOptions } from '../protocol/whole-program.js';
import { size } from './options.js';

export function withWholeProgramOptions(command: Command): Command {
  const callGraph = new Option('--call-graph <kind>', 'for a whole-program algorithm (default: on-the-fly)');
  return command
    .addOption(callGraph.choices(CALL_GRAPHS))
    .option('--memory-limit <size>', 'where a whole-program algorithm gives up (default: 4g)', size);
}

export function wholeProgramOptionsOf({ callGraph, memoryLimit }: WholeProgramOptions): WholeProgramOptions {
  return { callGraph, memoryLimit };
}
