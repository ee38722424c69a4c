import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { variablesOf } from '../../daemon/demand/question.js';
import { solve } from '../../daemon/exhaustive/andersen.js';
import { lowerClass, lowerProviders } from '../../daemon/fragment/lower.js';
import { lowerStandInObject } from '../../daemon/fragment/models/natives.js';
import { World } from '../../daemon/program/world.js';
import type { AnalysisOptions } from '../../protocol/whole-program.js';
import { compile } from '../support/java.js';
import { bodySource, summaryOf } from '../support/memory-world.js';

// The classes whose names start with Jdk stand for a JDK.
const SOURCE = `
  interface JdkService { void serve(); }
  interface JdkOtherService { void serve(); }
  class JdkProvider implements JdkService { public void serve() {} public int hashCode() { return 0; } }
  class JdkOtherProvider implements JdkOtherService { public void serve() {} public int hashCode() { return 0; } }
  class JdkAllocated { public int hashCode() { return 0; } }
  class JdkMadeByNative { public int hashCode() { return 0; } }
  class JdkUnused { public int hashCode() { return 0; } }
  interface Plugin { void start(); }
  class ByComputedName implements Plugin { public void start() {} public int hashCode() { return 0; } }
  class Failure extends Throwable {}
  class App {
    static native Object find();
    static native JdkMadeByNative[] all();
    public static void main(String[] args) {
      new JdkAllocated();
      all();
      find().hashCode();
      ((JdkService) find()).serve();
      ((Plugin) find()).start();
      Object first = new Failure(), second = new Failure();
      return;
    }
  }`;

let classes: string;
beforeAll(() => void (classes = compile({ 'App.java': SOURCE })));

function analyse(options: Partial<AnalysisOptions>, available: string[] = []) {
  const lowered = readdirSync(classes).map((file) => lowerClass(readFileSync(join(classes, file))));
  const units = [...lowered, lowerStandInObject(), lowerProviders(['JdkProvider', 'JdkOtherProvider'])];
  const put = units.map((unit) => ({
    slot: unit.name || '/providers',
    summary: summaryOf(unit),
    fromJdk: /^(Jdk|java\/|$)/.test(unit.name),
  }));
  const world = new World(bodySource);
  world.apply({ put, remove: [], available, unavailable: [] });
  return solve(world, { algorithm: 'andersen', main: 'App', ...options });
}

function classesWithReachableHashCode(available: string[]) {
  const { reachableMethods, program } = analyse({}, available);
  const names = reachableMethods.map(({ member }) => program.lookups.symbols.printMember(member));
  return names.flatMap((name) => /^(\w+)\.hashCode/.exec(name)?.[1] ?? []).sort();
}

test('with a whole JDK, an unknown object is of a class that the program uses', () => {
  expect(classesWithReachableHashCode([])).toEqual([
    'ByComputedName',
    'JdkAllocated',
    'JdkMadeByNative',
    'JdkProvider',
  ]);
});

test('with a list of loaded classes, it is of any of them', () => {
  expect(classesWithReachableHashCode(['NotLoadedYet'])).toEqual(
    expect.arrayContaining(['JdkUnused', 'JdkOtherProvider']),
  );
});

test.each([
  [{ algorithm: 'andersen' }, 1],
  [{ algorithm: 'andersen', heap: 'merged' }, 2],
  [{ algorithm: '2obj' }, 2],
  [{ algorithm: '2obj', heap: 'sites' }, 1],
] as const)('with %j, an exception stands for %i of the allocations of its class', (options, count) => {
  const solution = analyse(options);
  const [first] = variablesOf(solution.program.graph, solution.reachableMethods[0]).get('first');
  expect(solution.pointsTo(first).allocations).toHaveLength(count);
});
