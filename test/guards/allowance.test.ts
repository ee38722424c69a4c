import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lowerClass } from '../../daemon/fragment/lower.js';
import { finish } from '../../daemon/guards/engine.js';
import { compile } from '../support/java.js';
import { ask, changeOf, engineWith, questionsIn } from '../support/memory-world.js';

const LINKS = 3000;
const links = Array.from({ length: LINKS }, (_, at) => `static void link${at}(Shape s) { link${at + 1}(s); }`);
const SOURCE = `interface Shape { void draw(); }
class Circle implements Shape { public void draw() {} }
class Square implements Shape { public void draw() {} }
class Chain {
  static void start() { link0(new Circle()); }
  ${links.join('\n')}
  static void link${LINKS}(Shape s) { s.draw(); }
}`;

const unitIn =
  (classes: string) =>
  (name: string): [string, ReturnType<typeof lowerClass>] => [
    name,
    lowerClass(readFileSync(join(classes, `${name}.class`))),
  ];

test('a guard that takes far more steps to prove again than its question had is announced', () => {
  const unit = unitIn(compile({ 'Chain.java': SOURCE }));
  const afterSquare = (steps: number) => {
    const engine = engineWith(['Shape', 'Circle', 'Chain'].map(unit));
    const [call] = questionsIn(engine).filter(({ kind }) => kind === 'call');
    expect(ask(engine, call, { algorithm: 'auto', maxTargets: 1 }, { steps })?.proof).toBe('hierarchy');
    return finish(engine.apply(changeOf([unit('Square')])));
  };
  expect(afterSquare(50).invalidated).toMatchObject([{ new: { verdict: 'unknown', reason: 'budget', steps: 2000 } }]);
  expect(afterSquare(1000)).toEqual({ touched: 1, reproved: 1, invalidated: [] });
});

test('a proof by `liveness` that took all of its steps is proved again', () => {
  const unit = unitIn(
    compile({
      'Box.java': `interface Shape { void draw(); }
      class Circle implements Shape { public void draw() {} }
      class Square implements Shape { public void draw() {} }
      class Box {
        Shape shape;
        static void use(int n) {
          Box box = new Box();
          box.shape = new Square();
          box.shape = new Circle();
          ${'if (n++ > 0) box.shape = new Circle();'.repeat(60)}
          box.shape.draw();
        }
      }
      class Other { void fill(Box box) { box.shape = new Square(); } }`,
    }),
  );
  const proved = (steps: number) => {
    const engine = engineWith(['Shape', 'Circle', 'Square', 'Box'].map(unit));
    const [call] = questionsIn(engine).filter(({ kind }) => kind === 'call');
    const answer = ask(engine, call, { algorithm: 'auto', maxTargets: 1 }, { steps });
    expect(answer?.proof).toBe('liveness');
    return { engine, steps: answer!.steps! };
  };
  const { engine } = proved(proved(100_000).steps + 1);
  expect(finish(engine.apply(changeOf([unit('Other')])))).toEqual({ touched: 1, reproved: 1, invalidated: [] });
});
