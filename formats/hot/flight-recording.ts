import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { badInput, causeOf, systemCode } from '../../protocol/errors.js';
import { isHidden } from '../hidden-classes.js';
import { Samples } from './samples.js';
import type { HotMethods } from './tally.js';

const MAGIC = Buffer.from('FLR\0', 'latin1');
const SAMPLE_EVENTS = ['jdk.ExecutionSample', 'jdk.CPUTimeSample'];
/** `jfr` prints about 2 KB of JSON for each frame, so a long recording is read with shallower stacks. */
const FRAME_BUDGET = 50_000;
const MAX_DEPTH = 32;
/** `jfr` indents an event by four spaces, and everything inside it by more. */
const EVENT_END = '\n    }';
const ACC_NATIVE = 0x100;

interface RecordedMethod {
  readonly type: { readonly name: string; readonly hidden?: boolean } | null;
  readonly name: string;
  readonly descriptor: string;
  readonly modifiers: number;
}

interface SampleEvent {
  readonly values: { readonly stackTrace: { readonly frames: readonly { method: RecordedMethod | null }[] } | null };
}

export function isFlightRecording(bytes: Buffer): boolean {
  return bytes.subarray(0, MAGIC.length).equals(MAGIC);
}

/** Reads the execution samples of a recording through the JDK's `jfr` tool. */
export function parseFlightRecording(bytes: Buffer, jdkHome: string | undefined): HotMethods {
  const tool = findTool(jdkHome);
  const folder = mkdtempSync(join(tmpdir(), 'devirt-jfr-'));
  try {
    // `jfr` takes neither a pipe nor a file with another ending.
    const recording = join(folder, 'recording.jfr');
    writeFileSync(recording, bytes);
    const count = countSamples(run(tool, ['summary', recording], 'pipe'));
    if (count === 0) throw badInput('the recording has no execution samples; record for longer, with settings=profile');
    const depth = Math.max(1, Math.min(MAX_DEPTH, Math.floor(FRAME_BUDGET / count)));

    // The JSON can be larger than a string may be, so it goes through a file.
    const json = openSync(join(folder, 'samples.json'), 'w+');
    try {
      run(tool, ['print', '--json', '--events', SAMPLE_EVENTS.join(), '--stack-depth', `${depth}`, recording], json);
      const samples = new Samples();
      for (const event of readEvents(json)) samples.add(framesOf(event), 1);
      return samples.result('flight recording', 0);
    } finally {
      closeSync(json);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The JDK under analysis may be one without the tool, and any other reads the recording as well. */
function findTool(jdkHome: string | undefined): string {
  const name = process.platform === 'win32' ? 'jfr.exe' : 'jfr';
  const tools = [jdkHome, process.env.JAVA_HOME].flatMap((home) => (home ? [join(home, 'bin', name)] : []));
  return tools.find((tool) => existsSync(tool)) ?? name;
}

function run(tool: string, args: readonly string[], output: 'pipe' | number): string {
  const { error, status, stdout, stderr } = spawnSync(tool, args, {
    stdio: ['ignore', output, 'pipe'],
    encoding: 'utf8',
  });
  if (systemCode(error) === 'ENOENT') {
    throw badInput("reading a flight recording needs the JDK's jfr tool; name a JDK with --jdk or JAVA_HOME");
  }
  if (error) throw badInput(`cannot run ${tool}: ${causeOf(error)}`);
  if (status !== 0) {
    const lines = stderr.split('\n').filter((line) => line.trim() !== '' && !line.startsWith('Picked up '));
    const cause = (lines[0] ?? 'it gave no reason').replace(args[args.length - 1], 'the file').trim();
    throw badInput(`${tool} cannot read the recording, which may be cut off or from a newer JDK: ${cause}`);
  }
  return stdout ?? '';
}

function countSamples(summary: string): number {
  const rows = summary.split('\n').map((row) => row.trim().split(/\s+/));
  return rows.reduce((sum, [event, count]) => sum + (SAMPLE_EVENTS.includes(event) ? Number(count) : 0), 0);
}

function* readEvents(file: number): Generator<SampleEvent> {
  const buffer = Buffer.alloc(1 << 20);
  const decoder = new StringDecoder('utf8');
  let pending = '';
  let position = 0;
  for (;;) {
    const length = readSync(file, buffer, 0, buffer.length, position);
    if (length === 0) return;
    position += length;
    const events = (pending + decoder.write(buffer.subarray(0, length))).split(EVENT_END);
    pending = events.pop() ?? '';
    for (const event of events) yield JSON.parse(`{${event.slice(event.indexOf('"type"'))}}`) as SampleEvent;
  }
}

function framesOf(event: SampleEvent): string[] {
  return (event.values.stackTrace?.frames ?? []).flatMap(({ method }) => {
    if (!method?.type || method.type.hidden || isHidden(method.type.name) || method.modifiers & ACC_NATIVE) return [];
    return [`${method.type.name.replaceAll('/', '.')}.${method.name}${method.descriptor}`];
  });
}
