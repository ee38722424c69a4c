#!/usr/bin/env node
import { keepYoungGenerationSmall } from '../daemon/server/v8-flags.js';

// Loading the commands would already make it grow, and this process may be about to become a daemon.
keepYoungGenerationSmall();
await import('./program.js');
