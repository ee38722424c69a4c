import { type HotMethods, Tally, unescapeSymbol } from './tally.js';

/** The compile id, the tier, and since JDK 10 the state of the code. */
const COLUMNS = /^\d+\s+([0-4])\s+(?:-?\d\s+)?/;
const PROCESS_ID = /^\d+:$/;
const NATIVE_WRAPPER_TIER = 0;

/**
 * `jcmd PID Compiler.codelist`:
 *
 *     1274 4 0 com.acme.Cart.total(Ljava/util/List;)J [0x00007f72d4f25790, 0x00007f72d4f25920 - 0x00007f72d4f25a58]
 */
export function parseCodeList(lines: readonly string[]): HotMethods | undefined {
  const tally = new Tally();
  let recognised = false;
  let skippedLines = 0;
  for (const line of lines) {
    const columns = COLUMNS.exec(line);
    const addresses = columns ? line.search(/\s\[0x/) : -1;
    if (!columns || addresses < 0) {
      if (!PROCESS_ID.test(line)) skippedLines++;
      continue;
    }
    recognised = true;
    const tier = Number(columns[1]);
    if (tier !== NATIVE_WRAPPER_TIER) tally.note(unescapeSymbol(line.slice(columns[0].length, addresses).trim()), tier);
  }
  if (!recognised) return undefined;
  const result = tally.result('jcmd Compiler.codelist', skippedLines);
  return { ...result, compilations: result.methods.map(({ name, heat }) => ({ name, tier: heat })) };
}
