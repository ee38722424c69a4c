import { type Command, Option } from 'commander';
import { type Answer, RUNGS } from '../../protocol/answers.js';
import { badInput, DevirtError } from '../../protocol/errors.js';
import type { Explanation } from '../../protocol/explanations.js';
import { tryParseName } from '../../protocol/names.js';
import type { WhyOptions } from '../../protocol/requests.js';
import { isExpressionName } from '../../protocol/source.js';
import type { Client } from '../client.js';
import { withEngine } from '../engines.js';
import { type InliningFlags, withInliningOption } from '../inlining-option.js';
import { type QueryFlags, withExample, withQueryOptions } from '../options.js';
import { asDot, asMermaid } from '../output/diagrams.js';
import { showExplanation } from '../output/explanations.js';
import { print, printJson } from '../output/terminal.js';
import { quoteExplanations } from '../quoting.js';
import { withSourceOption } from '../source-option.js';

interface WhyFlags extends QueryFlags, InliningFlags {
  readonly format: 'text' | 'dot' | 'mermaid';
}

/** A person is waiting for this answer, not a compiler. */
const BUDGET = '1s';

/** One name that is no call is a variable, whose objects are traced. */
async function explain(
  client: Client,
  names: readonly string[],
  options: WhyOptions,
): Promise<readonly Explanation<Answer>[]> {
  const [name] = names;
  if (names.length === 1 && tryParseName(name)?.kind === 'variable') return [await client.flows(name, options)];
  try {
    return await client.why(names, options);
  } catch (error) {
    const isNoCall = error instanceof DevirtError && error.code === 'no-match';
    if (!isNoCall || names.length > 1 || !isExpressionName(name)) throw error;
    return [await client.flows(name, options)];
  }
}

async function why(site: string, other: string | undefined, flags: WhyFlags): Promise<void> {
  const { budget, maxTargets, inlinedInto, sourcePath, format } = flags;
  const algorithm = (['auto', ...RUNGS] as const).find((name) => name === flags.algorithm);
  if (!algorithm) throw badInput(`${flags.algorithm} keeps no flows to show. Choose from: auto, ${RUNGS.join(', ')}`);
  const options = { algorithm, budget, maxTargets, inlinedInto, sourcePath };
  const names = other === undefined ? [site] : [site, other];
  const explanations = await withEngine(flags, async (client) =>
    quoteExplanations(client, await explain(client, names, options), flags),
  );
  if (flags.json) printJson(explanations);
  else if (format === 'text')
    print(
      explanations.length === 0
        ? ['No virtual calls.']
        : explanations.flatMap((one) => ['', ...showExplanation(one)]).slice(1),
    );
  else print((format === 'dot' ? asDot : asMermaid)(explanations));
}

export function addWhyCommand(program: Command): void {
  const command = program
    .command('why')
    .description('show the flows behind a verdict, and what would break it')
    .argument('<site>', 'a call, or a line or method with calls; a variable, or the first of two')
    .argument('[other]', 'the second variable or access of an alias pair')
    .addOption(
      new Option('--format <format>', 'how to print the flows')
        .choices(['text', 'dot', 'mermaid'])
        .default('text')
        .conflicts('json'),
    );
  withSourceOption(withInliningOption(withQueryOptions(command, BUDGET)));
  withExample(command, 'why Cart.java:42', "why 'Cart.move#this' 'Cart.move#arg0' --format dot").action(why);
}
