import { count, figure } from '../../output/terminal.js';
import type { JitRecord } from '../jit.js';
import type { Simulation } from '../simulation.js';
import { groupBy, ranked } from '../tally.js';
import { html, type Markup } from './markup.js';
import { roundStep, ticksUpTo } from './scale.js';

interface Lane {
  readonly title: string;
  readonly style: string;
  readonly events: readonly { readonly at: number; readonly name: string }[];
}

const [WIDTH, LEFT, RIGHT, LANE_HEIGHT, BAR_HEIGHT, AXIS_HEIGHT] = [1100, 200, 24, 58, 46, 24];
const MAX_BARS = 200;

function deoptimisationsOf({ deoptimisations }: JitRecord): Lane['events'] {
  return deoptimisations.map(({ at, lost: [first] }) => ({
    at,
    name: first.event === 'evicted' ? 'evicted' : first.cause,
  }));
}

/** Histograms over one time axis. The two lanes of deoptimisations share a scale, so that they can be compared. */
export function timeline({ clock, loads, analysis, baseline }: Simulation): Markup {
  const lanes: Lane[] = [
    { title: 'Class loads', style: 'loads', events: loads },
    { title: 'Compilations', style: 'compilations', events: analysis.compilations },
    { title: 'Deoptimisations, analysis', style: 'analysis', events: deoptimisationsOf(analysis) },
    { title: 'Deoptimisations, hierarchy', style: 'baseline', events: deoptimisationsOf(baseline) },
  ];
  const last = lanes.flatMap(({ events }) => events).reduce((latest, { at }) => Math.max(latest, at), 1);
  const span = roundStep(last / MAX_BARS);
  const end = (Math.floor(last / span) + 1) * span;
  const x = (at: number): number => LEFT + ((WIDTH - LEFT - RIGHT) * at) / end;
  const time = (at: number): string => `${figure(at)} ${clock === 'uptime' ? 'ms' : 'loads'}`;

  const bars = lanes.map(({ events }) => [...groupBy(events, ({ at }) => Math.floor(at / span) * span)]);
  const peaks = bars.map((lane) => Math.max(0, ...lane.map(([, events]) => events.length)));
  const scales = peaks.map((peak, index) => (index < 2 ? peak : Math.max(...peaks.slice(2))));
  const bottom = lanes.length * LANE_HEIGHT;

  const drawLane = ({ title, style, events }: Lane, index: number): Markup => {
    const floor = (index + 1) * LANE_HEIGHT;
    const drawBar = ([start, inBar]: [number, Lane['events']]): Markup => {
      const height = Math.max(1.5, (BAR_HEIGHT * inBar.length) / scales[index]);
      const [[example]] = ranked(inBar.map(({ name }) => name));
      const tip = `From ${time(start)}: ${count(inBar.length, 'event')}, such as ${example}`;
      const width = (x(span) - LEFT) * 0.85;
      return html`<rect
        x="${x(start).toFixed(1)}"
        y="${(floor - height).toFixed(1)}"
        width="${width.toFixed(1)}"
        height="${height.toFixed(1)}"
        ><title>${tip}</title></rect
      >`;
    };
    return html`<text class="strong" x="0" y="${floor - 22}">${title}</text>
      <text x="0" y="${floor - 5}">${figure(events.length)}, at most ${figure(peaks[index])} a bar</text>
      <path class="axis" d="M${LEFT} ${floor}H${WIDTH - RIGHT}" />
      <g class="bars ${style}">${bars[index].map(drawBar)}</g>`;
  };
  const drawTick = (at: number): Markup =>
    html`<path class="grid" d="M${x(at)} 6V${bottom + 4}" /><text x="${x(at)}" y="${bottom + 19}" text-anchor="middle"
        >${time(at)}</text
      >`;
  return html`<svg
    id="timeline"
    viewBox="0 0 ${WIDTH} ${bottom + AXIS_HEIGHT}"
    role="img"
    aria-label="Loads, compilations and deoptimisations over time"
  >
    ${ticksUpTo(end, 10).map(drawTick)}${lanes.map(drawLane)}
  </svg>`;
}
