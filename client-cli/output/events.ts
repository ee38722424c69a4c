import type { Answer } from '../../protocol/answers.js';
import type { GuardLost, Invalidated } from '../../protocol/events.js';
import type { WrongAnswer } from '../../protocol/live.js';
import { contextOf, inBrief, pointOf } from './answers.js';
import { memberName, placeName, splitPlace } from './source-names.js';
import { paint } from './terminal.js';

function subjectOf(answer: Answer): string {
  if ('site' in answer) return `${memberName(answer.callee)} in ${placeName(answer.site, answer.source)}`;
  if ('variable' in answer) return placeName(answer.variable) + pointOf(answer);
  const isOneMethod = splitPlace(answer.a)[0] === splitPlace(answer.b)[0];
  const second = isOneMethod ? (answer.sourceB ?? splitPlace(answer.b)[1]) : placeName(answer.b, answer.sourceB);
  return `${answer.field ? `${memberName(answer.field)} in ` : ''}${placeName(answer.a, answer.sourceA)} and ${second}`;
}

function reasonFor({ rule, cause, via, statement, source }: Invalidated): string {
  const member = via.endsWith('[]') ? `an element of ${via}` : placeName(via);
  const deeds = {
    'new-target': `gives a new target to ${member}`,
    'new-caller': `gives a new caller to ${member}`,
    'new-store': `stores to ${member}`,
    redefined: 'was replaced or removed',
  };
  return `${cause} ${deeds[rule]}${statement === undefined ? '' : `, in ${placeName(statement, source)}`}`;
}

export function showLoss(event: GuardLost): string[] {
  const heading = `${paint([subjectOf(event.old) + contextOf(event.old), 'bold'])} ${paint([`(guard ${event.guard})`, 'dim'])}`;
  if (event.event === 'evicted') return [`${paint(['evicted   ', 'yellow'])}  ${heading}`];
  const indent = ' '.repeat(12);
  return [
    `${paint([event.rule.padEnd(10), 'red'])}  ${heading}`,
    indent + paint(`was ${inBrief(event.old)}, now ${event.new ? inBrief(event.new) : 'gone'}`),
    indent + paint(reasonFor(event)),
  ];
}

export function showWrong({ site, guard, targets, receiver, actual }: WrongAnswer): string[] {
  const claim = targets.length === 0 ? 'no receiver' : targets.map((target) => memberName(target)).join(' or ');
  return [
    `${paint(['wrong     ', 'red'])}  ${paint([site, 'bold'])} ${paint([`(guard ${guard})`, 'dim'])}`,
    ' '.repeat(12) + paint(`the answer was ${claim}, and an instance of ${receiver} ran ${memberName(actual)}`),
  ];
}
