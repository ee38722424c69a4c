import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { AliasAnswer, CallAnswer } from '../../protocol/answers.js';
import { badInput, causeOf } from '../../protocol/errors.js';
import type { Batch, QueryOptions } from '../../protocol/requests.js';
import type { Client, StreamOptions } from '../client.js';
import { withEngine } from '../engines.js';
import { type InliningFlags, withInliningOption } from '../inlining-option.js';
import { positiveInteger, type QueryFlags, withExample, withQueryOptions } from '../options.js';
import { showAlias, showAliases, showCalls, showPointsTo } from '../output/answers.js';
import { count, print, printJson, warn } from '../output/terminal.js';
import { quoteAlias, quotePointsTo } from '../quoting.js';
import { withSourceOption } from '../source-option.js';
import { wholeProgramOptionsOf, withWholeProgramOptions } from '../whole-program-options.js';

type Flags = QueryFlags & InliningFlags;

interface BatchFlags extends Flags {
  readonly methods?: string;
  readonly top?: number;
}

type Ask<A> = (client: Client, names: readonly string[], options: StreamOptions<A>) => Promise<Batch<A>>;

/** A command ends before any guard could break, so it holds none. `watch` reports them all the same. */
function optionsOf(flags: Flags): QueryOptions {
  const { algorithm, budget, maxTargets, inlinedInto, sourcePath } = flags;
  return { algorithm, budget, maxTargets, inlinedInto, sourcePath, ...wholeProgramOptionsOf(flags), hold: false };
}

async function hotMethods({ methods, top, jdk }: BatchFlags): Promise<string[]> {
  if (methods === undefined) return [];
  const { readHotMethods } = await import('../../formats/hot-methods.js');
  const list = readHotMethods(methods, { jdkHome: jdk === undefined || jdk === 'none' ? undefined : resolve(jdk) });
  return list.methods.slice(0, top).map(({ name }) => name);
}

async function runBatch<A extends CallAnswer | AliasAnswer>(
  names: readonly string[],
  flags: BatchFlags,
  ask: Ask<A>,
  show: (answers: readonly A[]) => string[],
): Promise<void> {
  if (names.length === 0 && flags.methods === undefined)
    throw badInput('name some methods or sites, or give a list with --methods');
  if (flags.top !== undefined && flags.methods === undefined)
    throw badInput('--top cuts the list of --methods, and there is none');
  const listed = await hotMethods(flags);
  await withEngine(flags, async (client) => {
    const options = optionsOf(flags);
    /** Fails with the nearest matches if one of the names matches nothing. */
    const check = (some: readonly string[]): Promise<unknown> => ask(client, some, { ...options, deadlineMicros: 0 });
    if (listed.length > 0 && names.length > 0) await check(names);
    const onAnswers = flags.json ? printJson : undefined;
    const { answers, unmatched } = await ask(client, [...names, ...listed], {
      ...options,
      skipUnmatched: listed.length > 0,
      onAnswers,
    });
    if (unmatched.length > 0) {
      const first = await check(unmatched.slice(0, 1)).then(() => unmatched[0], causeOf);
      const message = `${flags.methods}: ${unmatched.length} of ${count(listed.length, 'name')} matched nothing. The first: ${first}`;
      if (unmatched.length === names.length + listed.length) throw badInput(message);
      warn(message);
    }
    if (!flags.json) print(show(answers));
  });
}

function withOptions(command: Command): Command {
  return withWholeProgramOptions(withSourceOption(withInliningOption(withQueryOptions(command))));
}

function batchCommand(program: Command, name: string, description: string): Command {
  const command = program
    .command(name)
    .description(description)
    .argument('[names...]', 'methods, classes, packages or sites')
    .option('--methods <file>', 'a hot-method list, a compilation log or a profile; - is standard input')
    .option('--top <n>', 'take only the hottest n methods of the list', positiveInteger);
  return withExample(
    withOptions(command),
    `${name} -cp app.jar Cart.total`,
    `${name} Cart.total --inlined-into Checkout.java:31`,
    `${name} --methods hot.txt --top 100 --json`,
  );
}

export function addQueryCommands(program: Command): void {
  batchCommand(program, 'calls', 'say which virtual calls have one target').action(
    (names: string[], flags: BatchFlags) => {
      return runBatch<CallAnswer>(names, flags, (client, ...rest) => client.calls(...rest), showCalls);
    },
  );
  batchCommand(program, 'aliases', 'say which pairs of field accesses cannot touch one object').action(
    (names: string[], flags: BatchFlags) => {
      return runBatch<AliasAnswer>(names, flags, (client, ...rest) => client.aliases(...rest), showAliases);
    },
  );

  const alias = program
    .command('alias')
    .description('say whether two variables can hold one object')
    .argument('<a>')
    .argument('<b>');
  withExample(withOptions(alias), "alias 'Cart.move#this' 'Cart.move#arg0'").action(
    async (a: string, b: string, flags: Flags) => {
      const answer = await withEngine(flags, async (client) =>
        quoteAlias(client, await client.alias(a, b, optionsOf(flags)), flags),
      );
      return flags.json ? printJson([answer]) : print(showAlias(answer));
    },
  );

  const pointsTo = program
    .command('points-to')
    .description('list the objects that a variable can hold')
    .argument('<variable>')
    .option('--at <site>', 'only as this site or line of its method finds it');
  withExample(
    withOptions(pointsTo),
    "points-to 'Cart.total#item' --budget 1s",
    "points-to 'Cart.total#item' --at Cart.java:42",
    'points-to --source-path src Cart.java:42:17',
  ).action(async (variable: string, flags: Flags & { readonly at?: string }) => {
    const answer = await withEngine(flags, async (client) =>
      quotePointsTo(client, await client.pointsTo(variable, { ...optionsOf(flags), at: flags.at }), flags),
    );
    return flags.json ? printJson([answer]) : print(showPointsTo(answer));
  });
}
