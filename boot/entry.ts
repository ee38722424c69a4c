import { runBundle } from './bundles.js';
import type { ProgramName } from './programs.js';

runBundle(process.argv[2] as ProgramName);
