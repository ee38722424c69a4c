import { isCallSite } from '../../daemon/demand/context/inlining.js';
import type { Question } from '../../daemon/demand/question.js';
import type { Engine } from '../../daemon/guards/engine.js';
import { methodsOf } from '../../daemon/server/class-finder.js';
import { translate } from './memory-world.js';
import type { Random } from './random-programs.js';

/** The question as inlined through up to `depth` random calls that name its method, if there are any. */
export function inlined({ world }: Engine, question: Question, random: Random, depth: number): Question {
  const { graph, symbols } = world;
  const methods = [...world.units.values()].flatMap(({ definitions }) => definitions.flatMap(methodsOf));
  const calls = methods.flatMap((method) => graph.nodesOf(method, (node) => isCallSite(graph, node)));
  const inlinedInto = [];
  for (let { method } = question.site ?? question.variable ?? question.a; inlinedInto.length < depth;) {
    const call = random.pick(
      calls.filter((node) => symbols.selectorOf(graph.member(node)) === symbols.selectorOf(method)),
    );
    if (call === undefined) break;
    method = graph.method(call).member;
    inlinedInto.push({ method, offset: graph.offset(call) });
  }
  return inlinedInto.length > 0 ? { ...question, inlinedInto } : question;
}

/** The same question and context in the ids of another engine. */
export function translateInlined(question: Question, from: Engine, to: Engine): Question {
  const inlinedInto = question.inlinedInto?.map((site) => translate({ kind: 'call', site }, from, to).site);
  return { ...translate(question, from, to), inlinedInto };
}
