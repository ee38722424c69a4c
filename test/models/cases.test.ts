import { fileURLToPath } from 'node:url';
import { checkCases } from '../support/expectations.js';

// Each case reaches a member behind the bytecode's back, beside a control that nothing reaches in that way.
checkCases(fileURLToPath(new URL('cases', import.meta.url)));
