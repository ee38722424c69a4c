import { count, duration, figure } from '../../output/terminal.js';
import type { SweepPoint } from '../budget-sweep.js';
import type { JitRecord } from '../jit.js';
import type { Summary } from '../summary.js';
import { html, type Markup } from './markup.js';
import { roundStep } from './scale.js';

interface Curve {
  readonly title: string;
  /** The budgets rise by about equal factors, so equal gaps make the axis logarithmic. */
  readonly points: readonly { readonly budget: string; readonly tick: string; readonly proofs: number }[];
  /** What the JIT with only the hierarchy had proved at the end. */
  readonly baseline?: number;
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [350, 190, 48, 22, 10, 24];
const MICROS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000];

function chart({ title, points, baseline }: Curve): Markup {
  // The hierarchy settles most calls, so an axis from zero would flatten all that the budget changes.
  const values = [...points.map(({ proofs }) => proofs), baseline ?? 0];
  const step = roundStep((Math.max(...values) - Math.min(...values)) / 5);
  const floor = Math.floor(Math.min(...values) / step) * step;
  const range = Math.max(1, Math.ceil((Math.max(...values) - floor) / step)) * step;
  const ticks = Array.from({ length: range / step + 1 }, (_, index) => floor + index * step);
  const x = (index: number): number => Math.round(LEFT + ((WIDTH - LEFT - RIGHT) * index) / (points.length - 1));
  const y = (proofs: number): number =>
    Math.round(HEIGHT - BOTTOM - ((HEIGHT - TOP - BOTTOM) * (proofs - floor)) / range);
  const across = (proofs: number): string => `M${LEFT} ${y(proofs)}H${WIDTH - RIGHT}`;
  const grid = ticks.map((proofs) => {
    return html`<path class="grid" d="${across(proofs)}" /><text x="${LEFT - 8}" y="${y(proofs) + 4}" text-anchor="end"
        >${figure(proofs)}</text
      >`;
  });
  const dots = points.map(({ budget, tick, proofs }, index) => {
    return html`<circle class="analysis" cx="${x(index)}" cy="${y(proofs)}" r="3.5"
        ><title>${budget}: ${count(proofs, 'proof')}</title></circle
      >
      <text x="${x(index)}" y="${HEIGHT - 5}" text-anchor="middle">${index % 2 === 0 ? tick : ''}</text>`;
  });
  const reference = baseline === undefined ? '' : html`<path class="line dashed baseline" d="${across(baseline)}" />`;
  const line = points.map(({ proofs }, index) => `${x(index)},${y(proofs)}`).join(' ');
  return html`<figure>
    <figcaption>${title}</figcaption>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
      ${grid}${reference}
      <polyline class="line analysis" points="${line}" />
      ${dots}
    </svg>
  </figure>`;
}

export function budgetCharts(sweep: readonly SweepPoint[], { baseline }: Summary, { searches }: JitRecord): Markup {
  const bySteps = (kind: 'calls' | 'pairs'): Curve['points'] =>
    sweep.map((point) => ({ budget: count(point.steps, 'step'), tick: figure(point.steps), proofs: point[kind] }));
  const byTime = MICROS.map((limit) => {
    const proofs = searches.filter(({ isProof, micros }) => isProof && micros <= limit).length;
    return { budget: duration(limit), tick: duration(limit).replace('.0', ''), proofs };
  });
  const { calls, pairs } = baseline;
  const curves: Curve[] = [
    {
      title: `Calls settled, of ${figure(calls.total)}, by steps`,
      points: bySteps('calls'),
      baseline: calls.devirtualised + calls.unreached,
    },
    {
      title: `Pairs settled, of ${figure(pairs.total)}, by steps`,
      points: bySteps('pairs'),
      baseline: pairs.toldApart + pairs.mustAlias,
    },
    { title: 'Proofs of the replay, by the time they took', points: byTime },
  ];
  return html`<div class="columns" id="budgets">${curves.map(chart)}</div>
    <p class="note">
      For the first two charts, every question was asked again under each step budget, with all classes loaded. The
      dashed line is the hierarchy alone, and the axes need not start at zero. The third counts the searches of the
      replay that ended in a proof, so the replay's own budget cuts it off.
    </p>`;
}
