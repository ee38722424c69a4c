import type { Analysing } from '../../protocol/events.js';
import { CLEAR_LINE, count, isTerminal, printable } from './terminal.js';

const WIDTH = 24;

/** A bar on standard error, if that is a terminal. It goes when the work is done. */
export class ProgressBar {
  private isShown = false;

  constructor(private readonly verb = 'Indexing') {}

  show({ source, done, total }: { source: string; done: number; total: number }): void {
    if (done >= total) return this.clear();
    const filled = Math.floor((WIDTH * done) / total);
    this.write(`${this.verb} ${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${done}/${total} ${printable(source)}`);
  }

  /** Nobody knows how far a fixed point is, so this has counts and no bar. */
  showAnalysis({ methods, methodContexts = methods, selecting, round, edges, done }: Analysing): void {
    if (done) return this.clear();
    const contexts = methodContexts > methods ? ` in ${count(methodContexts, 'context')}` : '';
    const counts = `${count(methods, 'method')}${contexts}, ${count(edges, 'edge')}, round ${round + 1}`;
    this.write(`${selecting ? 'Selecting contexts' : 'Analysing'}: ${methods === 0 ? 'reading the classes' : counts}`);
  }

  private write(text: string): void {
    const { stderr } = process;
    if (!isTerminal(stderr)) return;
    stderr.write(CLEAR_LINE + text.slice(0, (stderr.columns || 80) - 1));
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
    this.isShown = false;
  }
}
