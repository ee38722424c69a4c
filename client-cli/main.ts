#!/usr/bin/env node
import { runBundle } from '../boot/bundles.js';

runBundle('commands');
