import { badInput } from '../../protocol/errors.js';
import type { QueryOptions } from '../../protocol/requests.js';
import type { Question, Site } from '../demand/question.js';
import type { World } from '../program/world.js';
import type { Resolver } from './resolver.js';

/** Returns a function that puts a question into the request's inlining context. */
export function inliner(_world: World, resolver: Resolver, options: QueryOptions): (question: Question) => Question {
  if (!options.inlinedInto?.length) return (question) => question;
  const inlinedInto = options.inlinedInto.map((name): Site => {
    const site = resolver.variable(name);
    if ('name' in site) throw badInput(`${name} is a variable. Name the call that is inlined, as Cart.total@17.`);
    return site;
  });
  return (question) => ({ ...question, inlinedInto });
}
