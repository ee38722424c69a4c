import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { count, duration, figure } from '../../output/terminal.js';
import type { SweepPoint } from '../budget-sweep.js';
import { comparisonOf, culpritsOf, describeGain, describeRun, type Row, share } from '../comparison.js';
import type { Simulation } from '../simulation.js';
import { type JitSummary, summarise, type Summary } from '../summary.js';
import { budgetCharts } from './budget-charts.js';
import { html, Markup } from './markup.js';
import { siteTable } from './sites.js';
import { STYLES } from './styles.js';
import { timeline } from './timeline.js';

const CULPRITS = 15;

function tiles({ analysis, baseline }: Summary): Markup {
  const tile = (label: string, show: (jit: JitSummary) => string): Markup =>
    html`<div class="tile">
      ${label}<b>${show(analysis)}</b><small>${show(baseline)} with the hierarchy only</small>
    </div>`;
  return html`<div class="columns">
    ${[
      tile('Calls devirtualised', ({ calls }) => share(calls.devirtualised, calls.total)),
      tile('Pairs told apart', ({ pairs }) => share(pairs.toldApart, pairs.total)),
      tile('Deoptimisations', ({ deoptimisations }) => figure(deoptimisations.total)),
      tile('Search time, 99th percentile', ({ latency }) => duration(latency.p99)),
    ]}
  </div>`;
}

function warnings({ missingClasses, unmatchedNames }: Summary): Markup[] {
  const warning = (names: readonly string[], text: string): Markup[] =>
    names.length === 0 ? [] : [html`<p class="warning">${text} The first: ${names[0]}</p>`];
  return [
    ...warning(missingClasses, `${count(missingClasses.length, 'class was', 'classes were')} not on the class path.`),
    ...warning(unmatchedNames, `${count(unmatchedNames.length, 'name')} matched no loaded method.`),
  ];
}

function figures(title: string, rows: readonly Row[], { analysis: { algorithm } }: Summary): Markup {
  const rowOf = ({ label, depth, analysis, baseline }: Row): Markup =>
    html`<tr class="depth-${depth}">
      <td>${label}</td>
      <td>${analysis}</td>
      <td>${baseline}</td>
    </tr>`;
  return html`<table class="figures">
    <tr>
      <th>${title}</th>
      <th class="analysis">${algorithm}</th>
      <th class="baseline">hierarchy only</th>
    </tr>
    ${rows.map(rowOf)}
  </table>`;
}

/** One page that needs no other file. Its policy lets it fetch nothing, and run no script but its own. */
export function renderReport(simulation: Simulation, sweep: readonly SweepPoint[]): string {
  const summary = summarise(simulation);
  const script = readFileSync(new URL('./browser-script.js', import.meta.url), 'utf8');
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>devirt: JIT simulation</title>
        ${new Markup(`<style>${STYLES}</style>`)}
      </head>
      <body>
        <h1>JIT simulation</h1>
        <p class="note">${describeRun(summary).join(' ')}<br />${describeGain(summary).join(' ')}</p>
        ${warnings(summary)}${tiles(summary)}
        <section>
          <h2>Timeline</h2>
          <div class="scrolls">${timeline(simulation)}</div>
        </section>
        <section>
          <h2>Proofs against budget</h2>
          ${budgetCharts(sweep, summary, simulation.analysis)}
        </section>
        <section>
          <details>
            <summary>All figures, and the classes that caused the most deoptimisations</summary>
            <div class="columns spaced">
              ${figures('', comparisonOf(summary), summary)}${figures('Deoptimisations by class', culpritsOf(summary, CULPRITS), summary)}
            </div>
          </details>
        </section>
        <section>
          <h2>Sites</h2>
          ${siteTable(simulation)}
        </section>
        ${new Markup(`<script type="module">${script}</script>`)}
      </body>
    </html>`.text;
}
