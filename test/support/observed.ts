import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { EventEmitter, once } from 'node:events';

/** Collects what a process prints, and lets a test wait for some text or for its end. */
export function observed(child: ChildProcessWithoutNullStreams, name: string) {
  const output = { stdout: '', stderr: '' };
  const changes = new EventEmitter();
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
      changes.emit('change');
    });
  }
  let hasEnded = false;
  const ended = once(child, 'close').then(([code, signal]) => {
    hasEnded = true;
    changes.emit('change');
    return { status: code ?? signal, ...output };
  });
  async function printed(text: string, stream: keyof typeof output = 'stdout') {
    while (!output[stream].includes(text)) {
      if (hasEnded) throw new Error(`${name} ended without printing ${text}: ${output.stdout}${output.stderr}`);
      await once(changes, 'change');
    }
  }
  return { child, output, ended, printed, hasEnded: () => hasEnded };
}
