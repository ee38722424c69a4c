import { SetClient } from '../../daemon/demand/clients.js';
import { climb, type Method } from '../../daemon/demand/ladder.js';
import { isOpenEnded } from '../../daemon/demand/objects.js';
import type { Question } from '../../daemon/demand/question.js';
import { Search } from '../../daemon/demand/search.js';
import { type Engine, finish } from '../../daemon/guards/engine.js';

/**
 * A points-to set in a form that does not depend on how an algorithm keeps unknown objects: its allocations by node,
 * and each loaded class that an unknown object in it may have. All arrays count as one class.
 */
export function meaningOf({ world }: Engine, question: Question, algorithm: Method['algorithm']) {
  const search = new Search(world, { endsAt: Infinity });
  search.clock.start({}, 0);
  const { client, end, isCutShort } = finish(climb(search, question, { algorithm, maxTargets: 1 }));
  if (!(client instanceof SetClient) || end !== 'proved' || isCutShort) throw new Error('the search did not finish');
  const items = client.objects.flatMap((object) => {
    if (!object.unknown) return `node ${object.node}`;
    const types = isOpenEnded(object) ? [...world.hierarchy.cone(object.type).types.walk()] : [object.type];
    const classes = types.filter((type) => type !== undefined && world.hierarchy.ancestry(type).isInstantiable);
    return classes.map((type) => unknownOf(world.symbols.printType(type)));
  });
  return [...new Set(items)].sort();
}

export function unknownOf(type: string) {
  return `unknown ${type.startsWith('[') ? 'array' : type}`;
}

/**
 * The items of `inner` that `outer` lacks. An allocation that `mayBeUnknown` is also among the unknown objects of its
 * class, which is all that the ladder reports of what an escaped array holds.
 */
export function beyond(
  { world }: Engine,
  inner: string[],
  outer: string[],
  mayBeUnknown: (node: number) => boolean = () => true,
) {
  return inner.filter((item) => {
    if (outer.includes(item)) return false;
    const node = Number(item.slice('node '.length));
    return !(
      item.startsWith('node') &&
      mayBeUnknown(node) &&
      outer.includes(unknownOf(world.symbols.printType(world.graph.type(node))))
    );
  });
}
