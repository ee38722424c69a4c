import { lineName, memberName, splitPlace, targetName } from '../../output/source-names.js';
import { printable } from '../../output/terminal.js';
import { answersIn } from '../jit.js';
import { isCall, isDevirtualised, methodOf, questionOf, type SiteAnswer } from '../questions.js';
import type { Simulation } from '../simulation.js';
import { ruleOf } from '../summary.js';
import { groupBy } from '../tally.js';
import { html, jsonElement, type Markup } from './markup.js';

/** The table as the page's script gets it. Most cells repeat, so a row holds positions in `texts`. */
export interface SiteData {
  readonly texts: readonly string[];
  readonly rows: readonly { readonly cells: readonly number[]; readonly tags: readonly Tag[] }[];
}

const FILTERS = {
  call: 'Calls',
  pair: 'Pairs',
  devirtualised: 'Devirtualised',
  gained: 'Settled only by the analysis',
  broken: 'Lost a guard',
  open: 'Not settled',
} as const;

type Tag = keyof typeof FILTERS | 'settled';

const COLUMNS = ['Method', 'Place', 'Callee or field', 'Analysis', 'Targets', 'Hierarchy', 'Guards lost to'];

function placeOf(answer: SiteAnswer): string {
  if (isCall(answer)) return lineName(answer.site, answer.source);
  // One line often has several accesses, so the offsets are shown too.
  const offsets = `${splitPlace(answer.a)[1]}, ${splitPlace(answer.b)[1]}`;
  return answer.sourceA?.includes(':') ? `${answer.sourceA} ${offsets}` : offsets;
}

function verdictOf({ verdict, proof, reason }: SiteAnswer): string {
  return verdict + (proof ? ` by ${proof}` : '') + (reason ? ` (${reason})` : '');
}

function siteData({ analysis, baseline }: Simulation): SiteData {
  const others = new Map(answersIn(baseline).map((answer) => [questionOf(answer), answer]));
  const losses = groupBy(
    analysis.deoptimisations.flatMap(({ lost }) => lost),
    ({ site, a, b }) => site ?? `${a} ${b}`,
  );
  const positions = new Map<string, number>();
  const positionOf = (text: string): number => positions.get(text) ?? positions.set(text, positions.size).size - 1;
  const rows = answersIn(analysis).map((answer) => {
    const other = others.get(questionOf(answer));
    const lost = losses.get(questionOf(answer)) ?? [];
    const cells = [
      memberName(methodOf(answer), true),
      placeOf(answer),
      memberName(isCall(answer) ? answer.callee : (answer.field ?? '')),
      verdictOf(answer),
      isCall(answer) ? (answer.targets?.map(targetName).join(' or ') ?? '') : '',
      other?.verdict ?? '',
      lost.map((event) => (event.event === 'evicted' ? ruleOf(event) : `${event.cause} (${event.rule})`)).join(', '),
    ];
    const tags: Tag[] = [isCall(answer) ? 'call' : 'pair', answer.guard === undefined ? 'open' : 'settled'];
    if (answer.guard !== undefined && other?.guard === undefined) tags.push('gained');
    if (isDevirtualised(answer)) tags.push('devirtualised');
    if (lost.length > 0) tags.push('broken');
    return { cells: cells.map(positionOf), tags };
  });
  // The calls that only the analysis can inline are what the reader came for, so they are on the first page.
  const rank = ({ tags }: { tags: Tag[] }): number =>
    (tags.includes('gained') ? 0 : 2) + (tags.includes('devirtualised') ? 0 : 1);
  return { texts: [...positions.keys()].map(printable), rows: rows.sort((a, b) => rank(a) - rank(b)) };
}

export function siteTable(simulation: Simulation): Markup {
  const options = Object.entries(FILTERS).map(([tag, label]) => html`<option value="${tag}">${label}</option>`);
  return html`<div class="controls">
      <input
        id="search"
        type="search"
        placeholder="Search methods, targets, verdicts and classes"
        aria-label="Search"
      />
      <select id="filter" aria-label="Filter">
        <option value="">All sites</option>
        ${options}
      </select>
      <output id="position"></output>
      <button id="previous">Previous</button>
      <button id="next">Next</button>
    </div>
    <noscript>The table needs JavaScript.</noscript>
    <div class="scrolls">
      <table class="sites">
        <thead>
          <tr>
            ${COLUMNS.map((column) => html`<th>${column}</th>`)}
          </tr>
        </thead>
        <tbody id="sites"></tbody>
      </table>
    </div>
    ${jsonElement('site-data', siteData(simulation))}`;
}
