import { accessSync, constants, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { badInput, causeOf } from '../../protocol/errors.js';
import { printableJson } from '../../protocol/printable.js';
import { showWrong } from '../output/events.js';
import { count, isTerminal, printable, reportError } from '../output/terminal.js';
import type { SweepPoint } from '../simulate/budget-sweep.js';
import { showSummary } from '../simulate/summary-text.js';
import { summarise } from '../simulate/summary.js';
import type { Follower } from './follower.js';
import { reflectConfigOf } from './reflection-file.js';

export interface Outputs {
  readonly audit?: boolean;
  readonly json?: boolean;
  readonly summary?: string;
  readonly report?: string;
  readonly saveReflection?: string;
}

/** The user should not sit through a run to learn that its results have nowhere to go. */
export function checkOutputs({ summary, report, saveReflection }: Outputs): void {
  const files = [summary, report, saveReflection].filter((file) => file !== undefined);
  for (const file of files) {
    try {
      const found = statSync(file, { throwIfNoEntry: false });
      if (found?.isDirectory()) throw new Error('is a folder, not a file');
      const isShared = files.filter((other) => resolve(other) === resolve(file)).length > 1;
      if (isShared && found?.isFile() !== false) throw new Error('it is named for two results');
      accessSync(found ? file : dirname(file), constants.W_OK);
    } catch (error) {
      throw badInput(`${file}: cannot write to it: ${causeOf(error)}. Choose another place.`);
    }
  }
}

/** The exit status is the program's, so a file that cannot be written is only reported. */
function write(file: string, text: string): void {
  try {
    writeFileSync(file, text);
  } catch (error) {
    reportError(`${file}: cannot write to it: ${causeOf(error)}`);
  }
}

function describeAudit({ audited, wrong }: Follower): string[] {
  const verdict = wrong.length === 0 ? 'none was wrong' : `${count(wrong.length, 'was', 'were')} wrong`;
  return [`Audit: ${count(audited, 'held answer')} met a receiver, and ${verdict}.`, ...wrong.flatMap(showWrong)];
}

/** Standard output is the program's, so all that is not a file goes to standard error. */
export async function handOver(follower: Follower, sweep: readonly SweepPoint[], outputs: Outputs): Promise<void> {
  const { simulation, shortfall, audited, wrong, exposed, warnings } = follower;
  const summary = simulation && summarise(simulation);
  const json = printableJson({
    classes: 0,
    ...summary,
    complete: shortfall === undefined,
    shortfall,
    exposed: exposed.length,
    ...(outputs.audit && { audited, wrong: wrong.length, wrongAnswers: wrong }),
  });
  const isEmpty = !simulation || simulation.loads.length === 0;
  if (outputs.summary !== undefined) write(outputs.summary, `${json}\n`);
  if (outputs.saveReflection !== undefined && !isEmpty) write(outputs.saveReflection, reflectConfigOf(exposed));
  const lines = warnings.map((warning) => printable(`devirt: ${warning}`));
  if (isEmpty || !summary) {
    lines.push(printable(`devirt has nothing to report: ${shortfall ?? 'no class was announced'}.`));
  } else {
    if (outputs.report === undefined) lines.push('', ...showSummary(summary));
    else {
      const { renderReport } = await import('../simulate/report/page.js');
      write(outputs.report, renderReport(simulation, sweep));
      lines.push(printable(`The report is in ${outputs.report}`));
    }
    if (outputs.audit) lines.push(...describeAudit(follower));
    if (shortfall !== undefined) lines.push(printable(`This covers only a part of the run: ${shortfall}.`));
  }
  const text = `${outputs.json ? json : lines.join('\n')}\n`;
  process.stderr.write(isTerminal(process.stderr) ? text : stripVTControlCharacters(text));
}
