// A client that behaves as a JIT does: it inlines under guards, throws code away before the class that breaks it can
// run, and compiles again. `Jit.java` does the same in Java.
//
//     node jit.js METHOD... -- PLUGIN...
import { resolve } from 'node:path';
import { type Client, connect, DevirtError, type GuardLost } from 'devirt';

/** Steps give the same verdicts on every machine. A real compiler would give `micros`. */
const OPTIONS = { budget: { steps: 1000 } };

/** The compiled methods, each with the guards that its code relies on. */
const codeCache = new Map<string, ReadonlySet<number>>();

async function compile(client: Client, method: string): Promise<void> {
  const { answers } = await client.calls([method], OPTIONS);
  const guards = new Set<number>();
  console.log(`compile ${method}`);
  for (const { site, verdict, targets, guard } of answers) {
    const offset = site.slice(site.lastIndexOf('@'));
    // Without a guard, nobody would say when the answer stops holding.
    if (verdict === 'monomorphic' && targets && guard !== undefined) {
      guards.add(guard);
      console.log(`  ${offset} inline ${targets[0].method}`);
    } else console.log(`  ${offset} virtual call`);
  }
  // Nothing is awaited between the answers and this line, so no loss can slip in between.
  codeCache.set(method, guards);
}

/** The load that broke these guards, whoever sent it, waits until this returns. */
function deoptimise(losses: readonly GuardLost[]): void {
  for (const loss of losses) {
    for (const [method, guards] of codeCache) {
      if (!guards.has(loss.guard)) continue;
      codeCache.delete(method);
      console.log(
        `deoptimise ${method}: ${loss.event === 'invalidated' ? `${loss.rule} by ${loss.cause}` : 'evicted'}`,
      );
    }
  }
}

async function run(hotMethods: readonly string[], plugIns: readonly string[]): Promise<void> {
  const client = await connect({ beforeLoadCompletes: deoptimise });
  // A client that loses its connection has lost every guard.
  client.on('closed', () => codeCache.clear());
  const compileMissing = async (): Promise<void> => {
    for (const method of hotMethods) if (!codeCache.has(method)) await compile(client, method);
  };
  try {
    await compileMissing();
    for (const plugIn of plugIns) {
      await client.load({ files: [resolve(plugIn)] });
      console.log(`${plugIn} may run`);
      await compileMissing();
    }
  } finally {
    client.close();
  }
}

const args = process.argv.slice(2);
const split = args.includes('--') ? args.indexOf('--') : args.length;
if (split === 0) {
  console.error('usage: node jit.js METHOD... -- PLUGIN...');
  process.exit(2);
}
await run(args.slice(0, split), args.slice(split + 1)).catch((error: unknown) => {
  if (!(error instanceof DevirtError)) throw error;
  console.error(`${error.code}: ${error.message}`);
  process.exitCode = 1;
});
