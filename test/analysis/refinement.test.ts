import { fileURLToPath } from 'node:url';
import { checkCases } from '../support/expectations.js';

checkCases(fileURLToPath(new URL('refinement', import.meta.url)));
