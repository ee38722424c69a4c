import { stripVTControlCharacters } from 'node:util';
import type { GuardLost } from '../../protocol/events.js';
import type { JvmActivity } from '../../protocol/live.js';
import { showLoss, showWrong } from './events.js';
import { memberName } from './source-names.js';
import { count, figure, isTerminal, paint, print } from './terminal.js';

const HOT_SHOWN = 5;
const LOSSES_SHOWN = 4;
const REDRAW_MILLIS = 100;
/** A pipe or a file keeps every line, so it gets fewer. */
const LOG_MILLIS = 1000;

const STATES = { running: 'running', exited: 'ended', lost: 'gone, and every guard with it' };

function describe({ name, pid, state, counts }: JvmActivity): string[] {
  const figures = [
    `${count(counts.classes, 'class', 'classes')} loaded`,
    `${count(counts.exposed, 'member')} reflected`,
    count(counts.hot, 'hot method'),
    count(counts.proofs, 'proof'),
    ...(counts.audited > 0 ? [`${figure(counts.audited)} audited`, `${counts.wrong} wrong`] : []),
  ];
  return [`${paint([name, 'bold'])} (process ${pid}, ${STATES[state]})`, `  ${figures.join(', ')}`];
}

/**
 * What `watch` shows people. While a JVM is attached, a terminal gets a panel that is redrawn in place. Otherwise each
 * lost guard is printed as it comes.
 */
export class LiveView {
  private readonly jvms = new Map<number, JvmActivity>();
  private hot: string[] = [];
  private losses: GuardLost[] = [];
  private lossCount = 0;
  private drawnLines = 0;
  private timer: NodeJS.Timeout | undefined;
  private readonly hasPanel = isTerminal(process.stdout);

  lost(event: GuardLost): void {
    // One line has said it for all of them.
    if (event.event === 'evicted' && event.reason === 'detached') return;
    this.lossCount++;
    if (!this.hasPanel || this.jvms.size === 0) return print(showLoss(event));
    this.losses = [...this.losses, event].slice(-LOSSES_SHOWN);
    this.drawSoon();
  }

  took(activity: JvmActivity): void {
    const isNews = this.jvms.get(activity.jvm)?.state !== activity.state || activity.wrong.length > 0;
    this.jvms.set(activity.jvm, activity);
    this.hot = [...this.hot, ...activity.hot].slice(-HOT_SHOWN);
    if (!isNews) return this.drawSoon();
    this.above(() => print(activity.wrong.flatMap(showWrong)));
    this.draw();
    if (activity.state !== 'running') this.jvms.delete(activity.jvm);
    // The last panel stays on the screen.
    if (this.jvms.size === 0) [this.drawnLines, this.lossCount, this.hot, this.losses] = [0, 0, [], []];
  }

  /** Lets `write` put lines on the terminal that the panel will not draw over. */
  above(write: () => void): void {
    if (this.drawnLines > 0) {
      process.stdout.write(`\x1b[${this.drawnLines}F\x1b[J`);
      this.drawnLines = 0;
      this.drawSoon();
    }
    write();
  }

  /** Leaves the panel as it is. */
  close(): void {
    if (this.timer) this.draw();
  }

  private drawSoon(): void {
    this.timer ??= setTimeout(() => this.draw(), this.hasPanel ? REDRAW_MILLIS : LOG_MILLIS);
  }

  private draw(): void {
    this.above(() => undefined);
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.jvms.size === 0) return;
    const heads = [...this.jvms.values()].flatMap(describe);
    const hot = this.hot.map((method) => paint(memberName(method)));
    if (!this.hasPanel) {
      this.hot = [];
      return print([...heads, ...hot.map((method) => `  hot: ${method}`)]);
    }
    const section = (title: string, lines: string[]): string[] => [
      '',
      paint([title, 'bold']),
      ...(lines.length > 0 ? lines : [paint(['none yet', 'dim'])]).map((line) => `  ${line}`),
    ];
    const lines = [
      ...heads,
      ...section('Latest hot methods', hot.toReversed()),
      ...section(`Latest of ${count(this.lossCount, 'invalidation')}`, this.losses.toReversed().flatMap(showLoss)),
    ];
    // A line that wrapped or scrolled away could not be drawn over.
    const [columns, rows] = [process.stdout.columns || Infinity, process.stdout.rows || Infinity];
    const fitted = lines.slice(0, rows - 1).map((line) => {
      const plain = stripVTControlCharacters(line);
      return plain.length < columns ? line : `${plain.slice(0, columns - 2)}…`;
    });
    print(fitted);
    this.drawnLines = fitted.length;
  }
}
