import type { ObjectAnswer } from '../../protocol/answers.js';
import type { Assumptions, Flow, Step } from '../../protocol/explanations.js';
import { isExpressionName } from '../../protocol/source.js';
import type { Quoted, QuotedExplanation } from '../quoting.js';
import { contextOf, inBrief, pairName, variableName } from './answers.js';
import { lineName, memberName, placeName, splitPlace, targetName, typeName } from './source-names.js';
import { aligned, type Cell, paint } from './terminal.js';

const MAX_NAMED = 6;

const EXPOSERS: Readonly<Record<string, string>> = {
  jvm: 'the JVM or its native libraries',
  serialisation: 'serialisation',
  library: "the library's users",
  'missing-class': 'a missing supertype',
};

function originOf({ object, exposedBy = '', escape }: Flow, { member }: Step): string {
  const name = member === undefined ? '' : memberName(member);
  switch (object.unknown) {
    case 'exposed':
      return `comes in through ${name}, which is exposed to ${EXPOSERS[exposedBy] ?? `reflection by ${exposedBy}`}`;
    case 'array-element':
      return escape
        ? `is in an array that is shared with unseen code, in ${placeName(escape.site, escape.source)}`
        : 'is in an array';
    case 'unwritten-field':
      return `is in ${name}, which no bytecode writes`;
    case 'missing-class':
      return name ? `comes out of ${name}, which is missing` : 'is made, and its class is missing';
    case 'generated-class':
      return `comes out of ${name} of a class that is generated at run time`;
    case 'native':
      return name ? `comes out of ${name}, a handle` : 'comes out of this native method';
    case 'declared-type':
      return 'is taken to be in an array, since finding the stores into it cost too much';
    case 'exception':
      return 'is raised by the JVM';
    case 'constant':
      return 'is a constant';
    default:
      return 'comes out of a bootstrap method';
  }
}

export function describeStep(flow: Flow, step: Step): string {
  const member = step.member === undefined ? 'an array' : memberName(step.member);
  switch (step.kind) {
    case 'new':
      return (flow.object as Quoted<ObjectAnswer>).text ?? `new ${typeName(flow.object.type)}`;
    case 'unknown':
      return `any ${typeName(flow.object.type)} ${originOf(flow, step)}`;
    case 'cast':
      return `cast to ${typeName(step.member ?? '')}`;
    case 'receiver':
      return `becomes this in ${member}`;
    case 'argument':
      return `passed to ${member}`;
    case 'return':
      return `returned from ${member}`;
    case 'store':
      return `stored in ${member}`;
    case 'load':
      return `read from ${member}`;
    case 'throw':
      return 'thrown';
    case 'catch':
      return `thrown out of ${member}`;
  }
}

/** Where a flow ends. */
export function endOf(
  { answer }: QuotedExplanation,
  { side }: Flow,
): { site: string; source: string | undefined; text: string } {
  if ('site' in answer)
    return { site: answer.site, source: answer.source, text: `receives ${memberName(answer.callee)}` };
  if ('variable' in answer)
    return { site: answer.variable, source: undefined, text: `is ${answer.text ?? 'the variable'}` };
  const [site, source] = side === 'a' ? [answer.a, answer.sourceA] : [answer.b, answer.sourceB];
  return { site, source, text: `is ${side === 'a' ? 'the first' : 'the second'} of the pair` };
}

export function headingOf({ answer }: QuotedExplanation): string {
  const subject =
    'site' in answer
      ? `${memberName(answer.callee)} in ${placeName(answer.site, answer.source)}`
      : 'variable' in answer
        ? variableName(answer)
        : pairName(answer);
  return `${subject}${contextOf(answer)}: ${inBrief(answer)}${answer.proof ? `, by ${answer.proof}` : ''}`;
}

function showFlow(explanation: QuotedExplanation, flow: Flow): Cell[][] {
  let lastQuoted: string | undefined;
  const rows = (site: string, source: string | undefined, text: string): Cell[][] => {
    const row: Cell[] = [
      lineName(site, source),
      [isExpressionName(site) ? '' : memberName(splitPlace(site)[0]), 'dim'],
      text,
    ];
    const line = explanation.lines?.[site];
    const isRepeat = line === lastQuoted;
    lastQuoted = line;
    return line && !isRepeat ? [[[`  | ${line}`, 'cyan']], row] : [row];
  };
  const end = endOf(explanation, flow);
  const title = flow.target
    ? `It can run ${targetName(flow.target)}:`
    : flow.side
      ? `To ${placeName(end.site, end.source)}:`
      : 'variable' in explanation.answer
        ? `It can be ${flow.object.unknown ? 'any' : 'a'} ${typeName(flow.object.type)}:`
        : 'Its target depends on a missing class:';
  return [
    [''],
    [title],
    ...flow.steps.flatMap((step) => rows(step.site, step.source, describeStep(flow, step))),
    ...rows(end.site, end.source, end.text),
  ];
}

function showAssumptions({ subtypesOf, callersOf, storesTo, loadsOf, absent, read }: Assumptions): string[] {
  const line = (rule: string, text: string, names: readonly string[]): Cell[][] => {
    const more = names.length > MAX_NAMED ? `, or ${names.length - MAX_NAMED} more` : '';
    return names.length === 0
      ? []
      : [[[rule, 'red'], text.replace('%', () => names.slice(0, MAX_NAMED).join(', ') + more)]];
  };
  const members = (names: readonly string[]): string[] => names.map((name) => memberName(name));
  const rows = [
    ...line('new-target', 'a new subtype of %', subtypesOf),
    ...line('new-target', 'the arrival of %', absent),
    ...line('new-caller', 'a new call of, or reflection on, %', members(callersOf)),
    ...line('new-store', 'a new store to, or reflection on, %', members(storesTo)),
    ...line('new-store', 'new code that writes to an object that it reads from %', members(loadsOf)),
    ...line('redefined', 'replacing or removing %', read),
  ];
  return [
    '',
    'These would have it proved again, and break it if they bring in what it rules out:',
    ...aligned(rows, '  '),
  ];
}

/** What there is to say where no object is shown. */
function withoutFlows({ answer, declared }: QuotedExplanation): string {
  if (answer.reason === 'budget') return 'The search ran out of budget. Try a larger --budget.';
  if ('variable' in answer)
    return answer.objects?.length ? 'Only its declared type was consulted.' : 'No object gets to it.';
  if (answer.reason) return `The call depends on ${answer.missing?.join(', ')}, which is not on the class path.`;
  if (declared.length > 0)
    return `The loaded classes give it ${answer.proof ? 'only' : 'at least'} ${declared.map(targetName).join(' and ')}.`;
  if (answer.verdict === 'unreached')
    return answer.proof === 'hierarchy' ? 'No loaded class can receive it.' : 'No object gets to the receiver.';
  if (answer.verdict === 'must-alias') return 'On every path, both come from one object of the same activation.';
  if (answer.verdict === 'no-alias')
    return answer.proof === 'hierarchy' ? 'No loaded class has both of their types.' : 'No object gets to either.';
  return 'They are one and the same variable, or only their types were compared.';
}

export function showExplanation(explanation: QuotedExplanation): string[] {
  const { flows, assumptions } = explanation;
  const body =
    flows.length > 0
      ? aligned(
          flows.flatMap((flow) => showFlow(explanation, flow)),
          '  ',
        )
      : ['', paint(withoutFlows(explanation))];
  return [paint([headingOf(explanation), 'bold']), ...body, ...(assumptions ? showAssumptions(assumptions) : [])];
}
