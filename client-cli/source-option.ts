import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { parseBudget } from '../protocol/budget.js';
import { isExpressionName } from '../protocol/source.js';

/** Whoever names an expression is a person, and has waited longer than this for javac. */
const BUDGET = '1s';

function sourcePath(text: string, earlier: readonly string[] = []): string[] {
  const paths = text.split(delimiter).map((path) => resolve(path));
  const absent = paths.find((path) => !existsSync(path));
  if (absent !== undefined) throw new InvalidArgumentError(`${absent}: no such file or folder`);
  return [...earlier, ...paths];
}

export function withSourceOption(command: Command): Command {
  command.hook('preAction', () => {
    const { at = [], inlinedInto = [] } = command.opts<{ at?: string; inlinedInto?: string[] }>();
    if (
      command.getOptionValueSource('budget') === 'default' &&
      command.args.concat(at, inlinedInto).some(isExpressionName)
    )
      command.setOptionValue('budget', parseBudget(BUDGET));
  });
  return command.option(
    '--source-path <path>',
    'folders and jars with the sources, for names such as Cart.java:42:17; may be repeated',
    sourcePath,
  );
}
