import type { Command } from 'commander';

export interface InliningFlags {
  readonly inlinedInto?: readonly string[];
}

export function withInliningOption(command: Command): Command {
  return command.option(
    '--inlined-into <calls...>',
    'answer only for the method as inlined at these calls, innermost first',
  );
}
