import type { AliasAnswer, Answer, CallAnswer, ObjectAnswer, PointsToAnswer } from '../protocol/answers.js';
import { DevirtError } from '../protocol/errors.js';
import type { Explanation } from '../protocol/explanations.js';
import { isExpressionName, type Quote, type SourceOptions } from '../protocol/source.js';
import type { Client } from './client.js';
import { warn } from './output/terminal.js';

// Adds the words of the source to answers. This is a request of its own, so that no answer waits for javac.

export type Quoted<T> = T & {
  /** The name and the text of the expression. */
  readonly expression?: string;
  readonly text?: string;
};

export interface QuotedPointsTo extends Quoted<PointsToAnswer> {
  readonly objects?: readonly Quoted<ObjectAnswer>[];
}

export interface QuotedAlias extends AliasAnswer {
  readonly textA?: string;
  readonly textB?: string;
}

export interface QuotedExplanation extends Explanation<CallAnswer | QuotedAlias | QuotedPointsTo> {
  /** The line of source at each site and expression of the explanation. */
  readonly lines?: Readonly<Record<string, string>>;
}

type Quotes = ReadonlyMap<string | undefined, Quote>;

/** An answer is worth having without its quotes, so a failure is only a warning. */
async function quotesAt(client: Client, places: readonly string[], { sourcePath }: SourceOptions): Promise<Quotes> {
  try {
    const { quotes, warnings } =
      places.length > 0 ? await client.quote(places, { sourcePath }) : { quotes: [], warnings: [] };
    for (const warning of warnings) warn(warning);
    return new Map(quotes.map((quote) => [quote.place, quote]));
  } catch (error) {
    if (!(error instanceof DevirtError)) throw error;
    // A daemon of an earlier version knows no such request.
    if (error.code !== 'bad-request' || sourcePath) warn(`the source cannot be quoted: ${error.message}`);
    return new Map();
  }
}

function withExpression(object: ObjectAnswer, quotes: Quotes): Quoted<ObjectAnswer> {
  const { expression, text } = quotes.get(object.allocation) ?? {};
  return { ...object, expression, text };
}

function withText(answer: PointsToAnswer, quotes: Quotes): QuotedPointsTo {
  const text = isExpressionName(answer.variable) ? quotes.get(answer.variable)?.text : undefined;
  return { ...answer, text, objects: answer.objects?.map((object) => withExpression(object, quotes)) };
}

function withTexts(answer: AliasAnswer, quotes: Quotes): QuotedAlias {
  const [textA, textB] = [answer.a, answer.b].map((name) =>
    isExpressionName(name) ? quotes.get(name)?.text : undefined,
  );
  return { ...answer, textA, textB };
}

export async function quotePointsTo(
  client: Client,
  answer: PointsToAnswer,
  options: SourceOptions,
): Promise<QuotedPointsTo> {
  const { variable, objects } = answer;
  const allocations = objects?.flatMap(({ allocation }) => allocation ?? []) ?? [];
  const quotes = await quotesAt(client, [...[variable].filter(isExpressionName), ...allocations], options);
  return withText(answer, quotes);
}

export async function quoteAlias(client: Client, answer: AliasAnswer, options: SourceOptions): Promise<QuotedAlias> {
  return withTexts(answer, await quotesAt(client, [answer.a, answer.b].filter(isExpressionName), options));
}

function placesOf({ answer, flows }: Explanation<Answer>): string[] {
  const steps = flows.flatMap(({ steps }) => steps.map(({ site }) => site));
  if ('site' in answer) return steps.length > 0 ? [answer.site, ...steps] : [];
  return [...('variable' in answer ? [answer.variable] : [answer.a, answer.b]), ...steps];
}

export async function quoteExplanations(
  client: Client,
  explanations: readonly Explanation<Answer>[],
  options: SourceOptions,
): Promise<QuotedExplanation[]> {
  const quotes = await quotesAt(client, [...new Set(explanations.flatMap(placesOf))], options);
  if (quotes.size === 0) return [...explanations];
  return explanations.map((explanation) => {
    const { answer, flows } = explanation;
    const quoted = placesOf(explanation).flatMap((place) => quotes.get(place) ?? []);
    return {
      ...explanation,
      answer: 'site' in answer ? answer : 'variable' in answer ? withText(answer, quotes) : withTexts(answer, quotes),
      flows: flows.map((flow) => ({ ...flow, object: withExpression(flow.object, quotes) })),
      lines: Object.fromEntries(quoted.map(({ place, line }) => [place, line])),
    };
  });
}
