import { paint, printable } from '../output/terminal.js';
import { comparisonOf, culpritsOf, describeGain, describeRun, type Row } from './comparison.js';
import type { Summary } from './summary.js';

const CULPRITS = 5;

export function showSummary(summary: Summary): string[] {
  const heading = (label: string): Row => ({
    label,
    depth: 0,
    analysis: summary.analysis.algorithm,
    baseline: 'hierarchy only',
  });
  const culprits = culpritsOf(summary, CULPRITS);
  const rows = [
    heading(''),
    ...comparisonOf(summary),
    ...(culprits.length > 0 ? [heading('Deoptimisations by class'), ...culprits] : []),
  ];
  const labels = rows.map(({ label, depth }) => '  '.repeat(depth) + printable(label));
  const labelWidth = Math.max(...labels.map(({ length }) => length));
  const width = 2 + Math.max(...rows.flatMap(({ analysis, baseline }) => [analysis.length, baseline.length]));
  const table = rows.flatMap(({ depth, analysis, baseline }, at) => {
    const line = labels[at].padEnd(labelWidth) + analysis.padStart(width) + baseline.padStart(width);
    if (depth > 0) return [line];
    return at === 1 ? [paint([line, 'bold'])] : ['', paint([line, 'bold'])];
  });
  return [...describeRun(summary), ...table, '', ...describeGain(summary)];
}
