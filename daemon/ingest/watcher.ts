import { basename, dirname } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { areEqual, type ClassPath, type Survey } from './class-path.js';
import { stampOf } from './stamps.js';

/** How long the files must stay as they are before they are taken in, so that a burst is one revision. */
const QUIET_MILLIS = 150;
/** A compiler deletes stale classes a moment before it writes the new ones. */
const QUIET_AFTER_REMOVAL_MILLIS = 600;
/** Files that never come to rest are taken in after this long all the same. */
const MAX_BURST_MILLIS = 30_000;
const MIN_POLL_MILLIS = 2000;
/** Polling takes no more than this share of the worker's time. */
const POLL_SHARE = 0.02;

/**
 * Notices changes on the class path. An event only prompts a survey of all files, and a survey is made every few
 * seconds in any case, so no lost event can lose a change.
 */
export class Watcher {
  private watchers: FSWatcher[] = [];
  private armedFor = '';
  private timer: NodeJS.Timeout | undefined;
  private dueAt = Infinity;
  private burst: { survey: Survey; startedAt: number; changedAt: number; quietMillis: number } | undefined;

  constructor(
    private readonly classPath: ClassPath,
    private readonly settleMillis: number,
    /** Runs work when nothing else is being taken in. */
    private readonly enqueue: (work: () => Promise<void>) => void,
    private readonly takeIn: () => Promise<void>,
  ) {}

  start(): void {
    this.lookIn(0);
  }

  private lookIn(millis: number): void {
    if (performance.now() + millis >= this.dueAt) return;
    clearTimeout(this.timer);
    this.dueAt = performance.now() + millis;
    this.timer = setTimeout(() => this.enqueue(() => this.look()), millis);
  }

  private async look(): Promise<void> {
    this.dueAt = Infinity;
    const startedAt = performance.now();
    try {
      await this.arm();
      const [survey, { taken }] = [this.classPath.survey(), this.classPath];
      const now = performance.now();
      this.lookIn(Math.max(MIN_POLL_MILLIS, (now - startedAt) / POLL_SHARE));
      if (areEqual(survey, taken)) return void (this.burst = undefined);
      if (!this.burst || !areEqual(survey, this.burst.survey)) {
        const quietMillis = this.quietFor(survey, taken, this.burst?.quietMillis ?? 0);
        this.burst = { survey, startedAt: this.burst?.startedAt ?? now, changedAt: now, quietMillis };
      }
      const quietAt = this.burst.changedAt + this.burst.quietMillis;
      // Only a survey that began after the quiet time can vouch for it.
      if (startedAt < quietAt && now < this.burst.startedAt + MAX_BURST_MILLIS + this.settleMillis)
        return this.lookIn(quietAt - now + 1);
      this.burst = undefined;
      await this.takeIn();
      this.lookIn(QUIET_MILLIS);
    } finally {
      if (this.dueAt === Infinity) this.lookIn(MIN_POLL_MILLIS);
    }
  }

  /**
   * A running JVM keeps the classes whose files go, so waiting with a removal makes no answer wrong. A build that has
   * cleaned keeps its longer wait, which is `soFar`, until it has put back the last file.
   */
  private quietFor(survey: Survey, taken: Survey, soFar: number): number {
    let quiet = QUIET_MILLIS;
    for (const [root, files] of taken) {
      const lost = [...files.keys()].filter((file) => !survey.get(root)?.has(file)).length;
      const isClean = lost > 0 && (!survey.has(root) || (lost > 1 && lost * 2 > files.size));
      if (lost > 0)
        quiet = Math.max(
          quiet,
          soFar,
          isClean ? this.settleMillis : Math.min(this.settleMillis, QUIET_AFTER_REMOVAL_MILLIS),
        );
    }
    return quiet;
  }

  /** A watch dies with its folder, so they are all set again when a root comes, goes or is replaced. */
  private async arm(): Promise<void> {
    const trees: string[] = [];
    /** Folders that are watched without their subfolders, and the names in each that matter. */
    const parents = new Map<string, (name: string) => boolean>();
    const add = (folder: string, matters: (name: string) => boolean): void => {
      const others = parents.get(folder);
      parents.set(folder, (name) => matters(name) || others?.(name) === true);
    };
    for (const { path, wildcard } of this.classPath.roots) {
      if (wildcard && stampOf(path)) add(path, (name) => /\.jar$/i.test(name));
      else if (stampOf(path)?.isFolder) trees.push(path);
      let child = path;
      while (child !== dirname(child) && !stampOf(dirname(child))) child = dirname(child);
      add(dirname(child), (name) => name === basename(child));
    }
    const armedFor = [...trees, ...parents.keys()].map((path) => `${path}:${stampOf(path)?.identity}`).join();
    if (armedFor === this.armedFor) return;
    this.armedFor = armedFor;
    await Promise.all(this.watchers.map((watcher) => watcher.close()));
    this.watchers = [
      ...trees.map((tree) => this.watch(tree, undefined, () => true)),
      ...[...parents].map(([folder, matters]) => this.watch(folder, 0, matters)),
    ];
  }

  /** Only folders are watched. The kernel reports their files too, and a watch for each file would cost kilobytes. */
  private watch(folder: string, depth: number | undefined, matters: (name: string) => boolean): FSWatcher {
    const prompt = (): void => this.lookIn(QUIET_MILLIS / 3);
    return watch(folder, { depth, ignoreInitial: true, ignored: (_, stats) => stats?.isFile() === true })
      .on('raw', (_, name: string | null) => (!name || matters(basename(name))) && prompt())
      .on('ready', prompt)
      .on('error', () => undefined); // Such as too many watches. Polling still finds every change.
  }
}
