import type { WholeProgramAlgorithm } from '../../../protocol/whole-program.js';
import type { Graph } from '../../program/graph.js';
import { callSitePolicy } from './call-site.js';
import { type Contexts, INSENSITIVE, type Policy } from './contexts.js';
import { hybridPolicy } from './hybrid.js';
import { objectPolicy } from './object.js';
import { typePolicy } from './type.js';

export const POLICIES: Readonly<Record<WholeProgramAlgorithm, (contexts: Contexts, graph: Graph) => Policy>> = {
  andersen: () => INSENSITIVE,
  'andersen-fb': () => INSENSITIVE,
  '1cfa': (contexts) => callSitePolicy(contexts, 1),
  '2cfa': (contexts) => callSitePolicy(contexts, 2),
  '1obj': (contexts) => objectPolicy(contexts, 1),
  '2obj': (contexts) => objectPolicy(contexts, 2),
  '3obj': (contexts) => objectPolicy(contexts, 3),
  '2type': (contexts, graph) => typePolicy(contexts, 2, graph),
  '2hybrid': (contexts) => hybridPolicy(contexts, 2),
};
