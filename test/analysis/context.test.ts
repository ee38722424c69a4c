import { fileURLToPath } from 'node:url';
import { checkCases } from '../support/expectations.js';

checkCases(fileURLToPath(new URL('context', import.meta.url)), { algorithm: 'context' });
