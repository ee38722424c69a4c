import { CLEAR_LINE, isTerminal, printable } from './terminal.js';

const WIDTH = 24;

/** A bar on standard error, if that is a terminal. It goes when the work is done. */
export class ProgressBar {
  private isShown = false;

  constructor(private readonly verb = 'Indexing') {}

  show({ source, done, total }: { source: string; done: number; total: number }): void {
    const { stderr } = process;
    if (!isTerminal(stderr)) return;
    if (done >= total) return this.clear();
    const filled = Math.floor((WIDTH * done) / total);
    const text = `${this.verb} ${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${done}/${total} ${printable(source)}`;
    stderr.write(CLEAR_LINE + text.slice(0, (stderr.columns || 80) - 1));
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
    this.isShown = false;
  }
}
