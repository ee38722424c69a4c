import { expect, test } from 'vitest';
import { devirtJson } from '../support/cli.js';
import { compile } from '../support/java.js';

test('a provider that module-info names is constructed, and another class is not', async () => {
  const classes = compile({
    'module-info.java': 'module shop { provides java.lang.Runnable with shop.Shop.Listed; }',
    'shop/Shop.java': `package shop;
      public class Shop {
        public static class Listed implements Runnable { public Listed() { run(); } public void run() {} }
        public static class Unlisted implements Runnable { public Unlisted() { run(); } public void run() {} }
        static class SubListed extends Listed { public void run() {} }
        static class SubUnlisted extends Unlisted { public void run() {} }
      }`,
  });
  const answers = await devirtJson(['calls', '-cp', classes, '--algorithm', 'regular', '--budget', 'none', 'shop.*']);
  expect(answers.map(({ site, verdict }) => [site.split('.<init>')[0], verdict])).toEqual([
    ['shop.Shop$Listed', 'polymorphic'],
    ['shop.Shop$Unlisted', 'unreached'],
  ]);
});
