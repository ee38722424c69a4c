import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { withExample } from '../options.js';

const DEMO = fileURLToPath(new URL('../../examples/demo/run.js', import.meta.url));

/** The demo is a program of its own, which cleans up after itself on a signal or a closed pipe. */
async function demo(): Promise<void> {
  const { Program } = await import('../run/program.js');
  const program = new Program({ command: [process.execPath, DEMO], env: process.env });
  await program.passOnEnding(await program.ended);
}

export function addDemoCommand(program: Command): void {
  const command = program
    .command('demo')
    .description('tour a small Java shop, and four plug-ins that test its answers');
  withExample(command, 'demo').action(demo);
}
