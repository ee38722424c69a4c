import { ALGORITHMS, MAX_STEPS, type Measured, share } from './measure.js';

const COLOURS = { regular: '#1f6fb2', refined: '#1b8a4b', 'full-fs': '#c2571a' };
const [WIDTH, HEIGHT, LEFT, TOP, GAP] = [320, 220, 50, 44, 60];

function panel(records: readonly Measured[], limit: number, left: number): string[] {
  const x = (steps: number): string => (left + (WIDTH * steps) / limit).toFixed(1);
  const y = (percent: number): string => (TOP + HEIGHT * (1 - percent / 100)).toFixed(1);
  const fifths = [0, 1, 2, 3, 4, 5];
  const grid = fifths.flatMap((at) => [
    `<path d="M${x(0)} ${y(at * 20)}H${x(limit)}" stroke="#ddd"/>`,
    `<text x="${left - 6}" y="${y(at * 20)}" dy="4" text-anchor="end">${at * 20}%</text>`,
    `<text x="${x((at * limit) / 5)}" y="${TOP + HEIGHT + 16}" text-anchor="middle">${(at * limit) / 5}</text>`,
  ]);
  const curves = ALGORITHMS.map((algorithm) => {
    const budgets = Array.from({ length: 101 }, (_, at) => (at * limit) / 100);
    const points = budgets.map((steps) => `${x(steps)},${y(share(records, algorithm, steps))}`);
    return `<polyline points="${points.join(' ')}" fill="none" stroke="${COLOURS[algorithm]}" stroke-width="2"/>`;
  });
  return [
    ...grid,
    ...curves,
    `<text x="${x(limit / 2)}" y="${TOP + HEIGHT + 34}" text-anchor="middle">budget in steps</text>`,
  ];
}

/** Feasible calls answered against the budget, over the whole range and up to 100 steps. */
export function plot(name: string, records: readonly Measured[]): string {
  const [width, height] = [LEFT + 2 * WIDTH + GAP + 24, TOP + HEIGHT + 46];
  const legend = ALGORITHMS.map(
    (algorithm, at) =>
      `<text x="${width - 220 + at * 70}" y="22" fill="${COLOURS[algorithm]}" font-weight="bold">${algorithm}</text>`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="${LEFT}" y="22" font-size="14">Feasible calls answered, ${name}</text>`,
    ...legend,
    ...panel(records, MAX_STEPS, LEFT),
    ...panel(records, 100, LEFT + WIDTH + GAP),
    '</svg>\n',
  ].join('\n');
}
