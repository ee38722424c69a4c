import { join } from 'node:path';
import { checkCases } from '../support/expectations.js';

checkCases(join(import.meta.dirname, 'cases'), { algorithm: 'liveness' });
