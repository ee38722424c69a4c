import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { devirt, devirtJson, MAIN } from '../support/cli.js';
import { lastCall, serve } from '../support/daemon.js';
import { jdkTool } from '../support/java.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { buildPrograms, JAVA, type Programs, start, startRun } from './support.js';

// Real JVMs under the agent. `JAVA_HOME` chooses the JDK.

let programs: Programs;
beforeAll(async () => void (programs = await buildPrograms()));

const java = (...args: string[]) => [JAVA, ...programs.options, ...args];
const warningsIn = (text: string) => text.split('\n').filter((line) => line.startsWith('warning:'));

describe('answers', () => {
  test("an invalidation arrives before the plug-in's initialiser runs, and before a reflective call does", async () => {
    const classPath = ['-cp', programs.classes + delimiter + programs.client];
    // Nothing in the working folder leads to this socket.
    const flags = ['--socket', join(scratch(), 's')];
    const { stdout, status } = await startRun(flags, java(...classPath, 'app.Host', 'Late', 'install', 'greet')).ended;
    expect(stdout.split('\n')).toEqual([
      'Host.show is monomorphic [app.Shapes$Circle.name()Ljava/lang/String;]',
      expect.stringMatching(/^Host.show lost: new-\w+ plugin.Late$/),
      'valid: false',
      'initialising the plug-in',
      'late',
      'Host.greet is monomorphic [app.Shapes$Circle.name()Ljava/lang/String;]',
      'Host.greet lost: new-caller reflection on the method app.Host.greet(Lapp/Shape;)',
      'greeted',
      'valid: false',
      'complete, released',
      'no-match',
      '',
    ]);
    expect(status).toBe(0);
  });

  test('hold through reflection, handles, generated classes, loaders and threads, and the program notices nothing', async () => {
    const [reflection, report] = [join(scratch(), 'reflect-config.json'), join(scratch(), 'report.html')];
    const flags = ['--audit', '--save-reflection', reflection, '--report', report];
    const [plain, run] = await Promise.all([
      start(java('app.Tricks')).ended,
      startRun(flags, java('app.Tricks')).ended,
    ]);
    expect(plain).toMatchObject({ status: 0, stdout: expect.stringContaining('squaresquaresquaresquarecircle') });
    expect(run).toMatchObject({ status: 0, stdout: plain.stdout });
    expect(run.summary).toMatchObject({ complete: true, wrongAnswers: [], wrong: 0, missingClasses: [] });
    expect(run.summary.audited).toBeGreaterThanOrEqual(14);
    expect(warningsIn(run.stderr)).toEqual([]);
    expect(readFileSync(report, 'utf8')).toContain('Calls devirtualised');
    const entries: { name: string }[] = JSON.parse(readFileSync(reflection, 'utf8'));
    expect(entries.find(({ name }) => name === 'app.Shapes')).toEqual({
      name: 'app.Shapes',
      methods: ['<init>', 'called', 'handled'].map((name) => ({ name, parameterTypes: ['app.Shape'] })),
      fields: [...'abcd'].map((name) => ({ name })),
    });
    expect(entries.filter(({ name }) => /^(devirt|jdk\.jfr)\./.test(name))).toEqual([]);
    const world = ['-cp', programs.classes, '--jdk', 'none', '--budget', 'none', '--reflection', reflection];
    expect(await devirtJson(['calls', 'Shapes.called', ...world])).toMatchObject([{ verdict: 'polymorphic' }]);
  });

  test('the audit reports one that was wrong', async () => {
    const { summary, stderr, status } = await startRun(['--audit'], java('app.Cheat')).ended;
    expect(summary).toMatchObject({
      wrong: 1,
      wrongAnswers: [{ site: 'app.Cheat.show()Ljava/lang/String;@4', receiver: 'app.Shapes$Square' }],
    });
    expect(stderr).toContain('and 1 was wrong');
    expect(status).toBe(0);
  });

  test.each(['before', 'after'])('hold when another agent, which comes %s this one, changes classes', async (order) => {
    const folder = scratch();
    const manifest = 'Premain-Class: app.Meddler\nCan-Redefine-Classes: true\nCan-Retransform-Classes: true\n';
    jdkTool('jar', ['-cfm', 'meddler.jar', ...writeFiles(folder, { manifest })], folder);
    const option = `-javaagent:${join(folder, 'meddler.jar')}`;
    const { stdout, summary } = await (
      order === 'after'
        ? startRun(['--audit'], java(option, 'app.Meddler'))
        : startRun(['--audit'], java('app.Meddler'), { env: { JAVA_TOOL_OPTIONS: option } })
    ).ended;
    expect(stdout).toBe('square square early\n');
    expect(summary).toMatchObject({ complete: true, wrongAnswers: [] });
    expect(summary.audited).toBeGreaterThan(0);
  });
});

describe('run', () => {
  test('passes on arguments, input, output and the exit status', async () => {
    const [argfile] = writeFiles(scratch(), { 'the args': `${programs.options.map((word) => `"${word}"`).join(' ')}` });
    const running = startRun([], [JAVA, `@${argfile}`, 'app.Servant', '--json', '@none', '-cp', '', 'a b']);
    running.child.stdin.end('flood\nwhat\nexit\n');
    const { status, stdout, stderr, summary } = await running.ended;
    expect(stdout).toBe(`ready --json|@none|-cp||a b\n${'x'.repeat(1 << 20)}\nflood\nwhat\nhook\n`);
    expect(stderr).toMatch(/^no such order\n\n[\d,]+ class loads/);
    expect(status).toBe(7);
    expect(summary.classes).toBeGreaterThan(400);
    expect(summary).not.toHaveProperty('audited');
  });

  test('passes on a signal, and reaches a JVM that a script starts', async () => {
    const running = startRun([], ['sh', '-c', 'exec "$@"', 'sh', ...java('app.Servant')]);
    await running.printed('ready');
    running.child.kill('SIGTERM');
    expect(await running.ended).toMatchObject({ status: 143, stdout: 'ready \nhook\n', summary: { complete: true } });
  });

  test('shows hot methods and invalidations to watch in the same folder, and reports after a halt', async () => {
    const running = startRun([], java('app.Servant'));
    await running.order('spin');
    const watch = (...flags: string[]) => start([process.execPath, MAIN, 'watch', ...flags], { cwd: running.cwd });
    const [view, json] = [watch(), watch('--json', '--jvms')];
    await json.printed('app.Servant.spin()V');
    await devirtJson(['calls', 'Servant.spin', '--budget', 'none'], running.cwd);
    expect((await devirt(['stop'], running.cwd)).stderr).toContain('no daemon is listening');
    await view.printed('app.Servant (process');
    await running.order('load');
    await view.printed('plugin.Plain');
    running.child.stdin.write('halt\n');
    expect(await running.ended).toMatchObject({ status: 9, summary: { complete: true } });
    expect((await view.ended).stdout).toMatch(/[\d,]+ classes loaded, .* hot methods?, [\d,]+ proofs?/);
    expect((await devirt(['status'], running.cwd)).stderr).toContain('no daemon is listening');
  });

  test('lets the program go on after one warning when the daemon is killed, and dies as the program does', async () => {
    const running = startRun([], java('app.Servant'));
    await running.printed('ready');
    const watch = start([process.execPath, MAIN, 'watch', '--json', '--jvms'], { cwd: running.cwd });
    await watch.printed('"hot":[');
    const jvm = Number(/"pid":(\d+)/.exec(watch.output.stdout)![1]);
    process.kill((await devirtJson(['status'], running.cwd))[0].pid, 'SIGKILL');
    await running.order('load');
    await running.printed('warning:', 'stderr');
    process.kill(jvm, 'SIGKILL');
    const { status, stderr, summary } = await running.ended;
    expect(warningsIn(stderr)).toHaveLength(1);
    expect([status, summary.complete]).toEqual(['SIGKILL', false]);
  });

  test.each([
    [[], 'name the command to run'],
    [['--', 'no-such-java'], 'no-such-java: no such command'],
    [['--summary', '/no/such/folder/file', '--', 'touch', 'ran'], '/no/such/folder/file: cannot write to it'],
    [['--reflection', 'absent.json', '--', 'touch', 'ran'], 'absent.json: no such file'],
  ])('refuses %j before anything runs', async (args, message) => {
    const cwd = scratch();
    expect(await devirt(['run', ...args], cwd)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect(existsSync(join(cwd, 'ran'))).toBe(false);
  });
});

describe('a plain -javaagent', () => {
  const servant = (options: string) => start(java(`-javaagent:${programs.agent}=${options}`, 'app.Servant'));

  test.each([
    ['socket=/no/such/socket', 'no daemon is listening on /no/such/socket'],
    ['colour=red', "no option 'colour=red'"],
  ])('with %s lets the program go on after one warning', async (options, message) => {
    const running = servant(options);
    running.child.stdin.end('load\n');
    const { stdout, stderr, status } = await running.ended;
    expect([status, stdout]).toEqual([0, 'ready \nload\nhook\n']);
    expect(stderr.trim().split('\n')).toEqual([expect.stringContaining(message)]);
  });

  test('gives up on a daemon that does not answer, which then revokes every guard', async () => {
    const daemon = await serve(programs.classes, ['--jdk', 'none']);
    const running = servant(`socket=${daemon.socket},timeout=4s,no-hot`);
    await running.printed('ready');
    const client = await daemon.connect();
    const { guard } = await lastCall(client, 'Servant.spin');
    daemon.child.kill('SIGSTOP');
    await running.order('load');
    const revoked = new Promise((resolve) => client.once('evicted', resolve));
    daemon.child.kill('SIGCONT');
    expect(await revoked).toMatchObject({ guard, reason: 'detached' });
    running.child.stdin.end();
    expect(warningsIn((await running.ended).stderr)).toEqual([expect.stringContaining('has not answered for 4000 ms')]);
  });
});
