import { run } from 'clingo-wasm';

// Where there is a `navigator`, as from Node 21 on, clingo-wasm looks for a threaded build that its package lacks.
Reflect.deleteProperty(globalThis, 'navigator');

export { run as clingo };
