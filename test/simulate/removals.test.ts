import { expect, test } from 'vitest';
import { devirt, devirtJson } from '../support/cli.js';
import { compile } from '../support/java.js';
import { logsOf } from './shop.js';

const SOURCE = `class Meter {
  int value;
  volatile int shown;
  int forwarded(boolean flag) { value = 1; return flag ? value : 0; }
  void overwritten() { value = 1; value = 2; }
  int apart(Meter other) { value = 1; other.value = 2; return value; }
  int together(Meter other) { value = 1; other.value = 2; return value; }
  int read(Meter other) { value = 1; int seen = other.value; value = 2; return seen; }
  int called() { value = 1; overwritten(); return value; }
  int locked() { value = 1; synchronized (this) { return value; } }
  int published() { shown = 1; return shown; }
  int joined(boolean flag) { if (flag) value = 1; return value; }
  public static void main(String[] args) {
    Meter one = new Meter(), other = new Meter();
    one.forwarded(true); one.overwritten(); one.apart(other); one.together(one); one.read(one);
    one.called(); one.locked(); one.published(); one.joined(true);
  }
}`;

test('simulate names the loads and stores that the answers let a JIT remove', async () => {
  const command = ['simulate', '-cp', compile({ 'Meter.java': SOURCE }), '--budget', 'none'];
  const logs = logsOf([
    'java.lang.Object',
    'Meter',
    ...SOURCE.match(/\w+(?=\(.*\{ )/g).map((name) => `Meter::${name}`),
  ]);
  const [{ analysis, baseline }] = await devirtJson([...command, ...logs]);
  const methods = (sites: string[]) => sites.map((site) => /\.(\w+)\(/.exec(site)[1]);
  expect(methods(analysis.removable.loads)).toEqual(['forwarded', 'apart']);
  expect(analysis.removable.stores).toEqual(['Meter.overwritten()V@2']);
  expect(baseline.removable).toEqual({ loads: [], stores: [] });
  expect((await devirt([...command, ...logs])).stdout).toMatch(
    /Removable accesses +3 +0\n +loads +2 +0\n +stores +1 +0/,
  );
});
