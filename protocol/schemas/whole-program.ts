import * as v from 'valibot';
import { CALL_GRAPHS, HEAPS, PRE_ANALYSES, WHOLE_PROGRAM_ALGORITHMS } from '../whole-program.js';
import { amount } from './values.js';

export const wholeProgram = {
  callGraph: v.optional(v.picklist(CALL_GRAPHS)),
  select: v.optional(v.array(v.picklist(PRE_ANALYSES))),
  heap: v.optional(v.picklist(HEAPS)),
  memoryLimit: v.optional(amount),
};
export const analysis = {
  ...wholeProgram,
  algorithm: v.optional(v.picklist(WHOLE_PROGRAM_ALGORITHMS)),
  main: v.optional(v.string()),
};
