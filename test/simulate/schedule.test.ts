import { describe, expect, it } from 'vitest';
import { scheduleOf } from '../../client-cli/simulate/schedule.js';
import { parseHotMethods } from '../../formats/hot-methods.js';

const timed = (times: Record<string, number>) => Object.entries(times).map(([name, millis]) => ({ name, millis }));
const untimed = (...names: string[]) => names.map((name) => ({ name }));
const compiled = (...entries: [millis: number, tier: number, name: string][]) =>
  parseHotMethods(
    entries.map(([millis, tier, name], id) => `  ${millis}  ${id}       ${tier}       ${name} (5 bytes)`).join('\n'),
  );
const order = ({ steps }) => steps.map(({ name }) => name).join(' ');

describe('the schedule', () => {
  it('goes by time stamp, with loads first in a tie', () => {
    const schedule = scheduleOf(timed({ 'p/A': 1, 'p/B': 5, 'p/C': 9 }), compiled([2, 3, 'p.A::f'], [5, 3, 'p.A::g']));
    expect(schedule.clock).toBe('uptime');
    expect(order(schedule)).toBe('p.A p.A::f p.B p.A::g p.C');
  });

  it('keeps the order of loads whose stamps run backwards', () => {
    expect(order(scheduleOf(timed({ 'p/A': 4, 'p/B': 3 }), compiled([9, 3, 'p.A::f'])))).toBe('p.A p.B p.A::f');
  });

  it('holds back a compilation that is stamped just before its class', () => {
    const schedule = scheduleOf(timed({ 'p/A': 1, 'p/B': 6 }), compiled([5, 3, 'p.B::f']));
    expect([schedule.clock, order(schedule)]).toEqual(['uptime', 'p.A p.B p.B::f']);
  });

  it('does not trust the stamps of two different runs', () => {
    expect(scheduleOf(timed({ 'p/A': 500, 'p/B': 900 }), compiled([20, 3, 'p.A::f'])).clock).toBe('loads');
  });

  it('spreads a list without stamps evenly', () => {
    const schedule = scheduleOf(untimed('A', 'B', 'C', 'D', 'E', 'F'), parseHotMethods('A::f\nA::g'));
    expect([schedule.clock, order(schedule)]).toEqual(['loads', 'A B A::f C D A::g E F']);
  });

  it.each(['p.q.Out$In::f', 'In.f', 'Out.In', 'p.q.*', 'p.q.Out$In.f()V@3'])('has %s wait for its class', (name) => {
    const schedule = scheduleOf(untimed('p/q/Out', 'B', 'C', 'D', 'p/q/Out$In', 'E'), parseHotMethods(`${name}\nE::g`));
    expect(order(schedule)).toBe(`p.q.Out B C D p.q.Out$In ${name} E E::g`);
  });

  it('keeps every compilation of the hottest methods', () => {
    const hot = compiled([2, 3, 'A::warm'], [3, 3, 'A::hot'], [4, 4, 'A::hot']);
    expect(order(scheduleOf(timed({ A: 1 }), hot, 1))).toBe('A A::hot A::hot');
  });
});
