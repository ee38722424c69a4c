import type { Client } from '../../../client-cli/client.js';
import type { Algorithm, Answer, CallAnswer, ObjectAnswer, Target } from '../../../protocol/answers.js';
import { parseBudget } from '../../../protocol/budget.js';
import type { QueryOptions } from '../../../protocol/requests.js';
import type { Case, Expectation } from './case-file.js';
import { Lines } from './lines.js';

const GRAMMAR = /^(?:([\w$]+): )?([a-z-]+)(?: (?!from |missing )(.+?))??(?: from (\S+))?(?: missing (.+))?$/;
const CALL_VERDICTS = ['monomorphic', 'polymorphic', 'unreached', 'unknown', 'includes'];
const ALIAS_VERDICTS = ['no-alias', 'may-alias', 'must-alias'];
/** A low rung meets a high limit with a long list, which shows nothing of the rungs above it. */
const LIMITS = [1, 2, 3, 4, 8, 64];

/** One message for each expectation that the daemon does not meet. */
export async function faultsOf(subject: Case, client: Client, classes: string, algorithm: string) {
  const checker = new Checker(subject, client, new Lines(classes, subject.packages), algorithm);
  const faults: string[] = [];
  for (const expectation of subject.expectations) {
    const fault = await checker.faultOf(expectation).catch((error: Error) => error.message);
    if (fault) faults.push(`${subject.name}:${expectation.line}: expected ${expectation.text}, but ${fault}`);
  }
  return faults;
}

class Checker {
  constructor(
    private readonly subject: Case,
    private readonly client: Client,
    private readonly lines: Lines,
    private readonly algorithm: string,
  ) {}

  async faultOf(at: Expectation) {
    const [text, path] = at.text.split(' within ');
    const [, callee, verdict, rest = '', rung, missing] = GRAMMAR.exec(text) ?? [];
    const { settings } = this.subject;
    const options = {
      algorithm: (rung ?? settings.algorithm ?? this.algorithm) as Algorithm,
      budget: parseBudget(settings.budget ?? 'none'),
      maxTargets: Number(settings['max-targets'] ?? 1),
      inlinedInto: path
        ?.split(' ')
        .map((label) => this.label(label.slice(1)))
        .map(({ file, line }) => `${file}:${line}`),
    };
    let results: (readonly [answer: Answer, holds: boolean])[];
    if (CALL_VERDICTS.includes(verdict)) results = await this.calls(at, callee, verdict, rest, options);
    else if (ALIAS_VERDICTS.includes(verdict)) results = await this.aliases(at, verdict, rest, options);
    else if (verdict === 'points-to') results = await this.pointsTo(at, rest, options);
    else return 'that is not an expectation';
    if (results.length === 0) return 'it matches no site';
    const wrong = results.find(([answer, holds]) => {
      if (missing && !pairsOff(listOf(missing), answer.missing ?? [], isNamed)) return true;
      return !holds || (rung && answer.proof && answer.proof !== rung);
    });
    return wrong && `got ${JSON.stringify(wrong[0])}`;
  }

  private async calls(at: Expectation, callee: string, verdict: string, rest: string, options: QueryOptions) {
    const wanted = verdict === 'unknown' ? [] : listOf(rest);
    const answers: CallAnswer[] = [];
    for (const maxTargets of verdict === 'includes' ? LIMITS : [Math.max(options.maxTargets!, wanted.length)]) {
      answers.push(...(await this.client.calls([`${at.file}:${at.line}`], { ...options, maxTargets })).answers);
    }
    const isTarget = (text: string, target: Target) => this.isTarget(text, target);
    return answers
      .filter((answer) => !callee || answer.callee.includes(`.${callee}(`))
      .map((answer) => {
        const { targets, reason } = answer;
        if (verdict === 'includes') {
          const isListed = (text: string) => targets?.some((target) => isTarget(text, target)) ?? true;
          return [answer, wanted.length > 0 && wanted.every(isListed)] as const;
        }
        const isRight = verdict === 'unknown' ? reason === rest : pairsOff(wanted, targets ?? [], isTarget);
        return [answer, answer.verdict === verdict && isRight] as const;
      });
  }

  private async aliases(at: Expectation, verdict: string, rest: string, options: QueryOptions) {
    if (rest !== '' && !rest.startsWith('@')) {
      const [a, b] = rest.split(' ').map((name) => this.variable(at, name));
      const answer = await this.client.alias(a, b, options);
      return [[answer, answer.verdict === verdict] as const];
    }
    const other = rest === '' ? at : this.label(rest.slice(1));
    const joins = (a: string, b: string) => this.lines.isAt(a, at) && this.lines.isAt(b, other);
    const { answers } = await this.client.aliases([`${at.file}:${at.line}`], options);
    return answers
      .filter(({ a, b }) => joins(a, b) || joins(b, a))
      .map((answer) => [answer, answer.verdict === verdict] as const);
  }

  private async pointsTo(at: Expectation, rest: string, options: QueryOptions) {
    const [name, list] = rest.split(' = ');
    const answer = await this.client.pointsTo(this.variable(at, name), options);
    const wanted = list === 'nothing' ? [] : listOf(list);
    const holds = !!answer.objects && pairsOff(wanted, answer.objects, (text, object) => this.isObject(text, object));
    return [[answer, holds] as const];
  }

  private isTarget(text: string, { method, lambda }: Target) {
    const [name, label] = text.split('@');
    if (label ? !this.lines.isAt(lambda, this.label(label)) : lambda) return false;
    return name === '' || isNamed(name, name.includes('(') ? method : method.slice(0, method.indexOf('(')));
  }

  private isObject(text: string, { type, allocation, unknown }: ObjectAnswer) {
    if (text.startsWith('unknown ')) return !!unknown && isNamed(text.slice('unknown '.length), type);
    const [name, label] = text.split('@');
    return !unknown && (!name || isNamed(name, type)) && (!label || this.lines.isAt(allocation, this.label(label)));
  }

  private variable(at: Expectation, name: string) {
    if (!name.includes('#')) return `${this.lines.methodAt(at)}#${name}`;
    const isQualified = /^[a-z]/.test(name);
    return isQualified ? name : `${at.file.slice(0, at.file.lastIndexOf('/')).replaceAll('/', '.')}.${name}`;
  }

  private label(name: string) {
    const line = this.subject.labels.get(name);
    if (!line) throw new Error(`no line has the label ${name}`);
    return line;
  }
}

function listOf(text: string) {
  return text.split(/,\s*/).filter(Boolean);
}

/** Whether `name` is the end of `full`, from a package or an enclosing class on. */
function isNamed(name: string, full: string) {
  return `.${full.replaceAll('$', '.')}`.endsWith(`.${name.replaceAll('$', '.')}`);
}

/** Whether each text can be given an item of its own, with none left over. */
function pairsOff<T>(texts: string[], items: readonly T[], matches: (text: string, item: T) => boolean): boolean {
  if (texts.length !== items.length) return false;
  const [first, ...others] = texts;
  return (
    first === undefined ||
    items.some((item, index) => matches(first, item) && pairsOff(others, items.toSpliced(index, 1), matches))
  );
}
