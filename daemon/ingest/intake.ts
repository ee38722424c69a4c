import { DevirtError } from '../../protocol/errors.js';
import type { Progress } from '../../protocol/events.js';
import type { LoadParams } from '../../protocol/requests.js';
import type { WorldOptions } from '../../protocol/world-options.js';
import { Store } from '../../store/store.js';
import { findJdk } from '../classfile/containers/jdk.js';
import { encodePack, type Summary } from '../fragment/summary.js';
import { Announcements } from './announcements.js';
import { ClassPath } from './class-path.js';
import { type Sent, storeSent } from './definitions.js';
import { loweringFingerprint } from './fingerprint.js';
import { type Indexed, Indexer } from './indexer.js';
import type { IngestState, PackedChange } from './messages.js';
import { type Plan, Selection } from './selection.js';

/** How often to start again when an archive changes while it is being read. */
const ATTEMPTS = 3;

/** Turns what is on disk, and what clients announce, into changes of the world. One call at a time. */
export class Intake {
  private readonly announcements: Announcements;
  private absent: string[] = [];

  private constructor(
    private readonly indexer: Indexer,
    readonly classPath: ClassPath,
    private readonly selection: Selection,
    private readonly listed: readonly string[],
  ) {
    this.announcements = new Announcements(indexer, classPath, selection);
  }

  static async open(options: WorldOptions, onProgress: (progress: Progress) => void): Promise<Intake> {
    const jdk = options.jdk === 'none' ? undefined : findJdk(options.jdk);
    const indexer = new Indexer(new Store(options.store, loweringFingerprint()), onProgress);
    const classPath = new ClassPath(indexer, options, jdk);
    const [standIn] = await indexer.index(
      '',
      jdk ? [] : [{ kind: 'stand-in', location: '', read: () => new Uint8Array() }],
    );
    const selection = new Selection(
      classPath,
      options.loaded,
      standIn && 'summary' in standIn ? standIn.summary : undefined,
    );
    return new Intake(indexer, classPath, selection, options.loaded ?? []);
  }

  get state(): IngestState {
    const { jdk, problems } = this.classPath;
    return {
      jdk: jdk && { home: jdk.home, version: jdk.version },
      parsed: this.indexer.parsed,
      problems: [...problems, ...this.absent],
    };
  }

  /** Takes in all that is on disk. */
  async sync(): Promise<PackedChange | undefined> {
    for (let attempt = 1; ; attempt++) {
      await this.classPath.refresh();
      try {
        const plan = await this.selection.planAll(this.selection.wishes);
        this.indexer.store.trimLog();
        this.selection.commit(plan);
        this.absent = describeAbsent(
          this.listed.filter((name) => !this.classPath.providers.has(name) && !this.selection.current.has(name)),
        );
        return pack(plan);
      } catch (error) {
        if (attempt === ATTEMPTS || !(error instanceof DevirtError) || error.code !== 'bad-input') throw error;
      }
    }
  }

  /** Whether a class that is named, or a supertype of one, may be in a file that has not been taken in yet. */
  needsSync({ classes = [], skipUnknown }: LoadParams): boolean {
    if (this.classPath.hasChangedArchive) return true;
    return classes.some((pattern) => {
      const name = pattern.replaceAll('.', '/');
      const source = this.classPath.providers.get(name);
      return source ? !source.isCurrent(name) : !skipUnknown && !this.selection.current.has(name);
    });
  }

  /** Takes a JVM's classes into the store. Whether they are loaded is for the query thread to say. */
  lower(classes: readonly Sent[]): Promise<Indexed[]> {
    return storeSent(this.indexer, classes);
  }

  async announce(op: 'load' | 'unload', params: LoadParams): Promise<PackedChange | undefined> {
    const { plan, accept } = await this.announcements[op](params);
    if (!params.dryRun) {
      accept();
      this.selection.commit(plan);
    }
    return pack(plan);
  }
}

function describeAbsent(names: readonly string[]): string[] {
  if (names.length === 0) return [];
  const example = names[0].replaceAll('/', '.');
  const subject = names.length === 1 ? `${example} is` : `${names.length} classes, such as ${example}, are`;
  return [`${subject} in the class-load log but not on the class path, and so missing`];
}

function pack({ put, remove, available, unavailable }: Plan): PackedChange | undefined {
  if (put.size + remove.length + available.length + unavailable.length === 0) return undefined;
  const jdk: [string, Summary][] = [];
  const others: [string, Summary][] = [];
  for (const [slot, { summary, fromJdk }] of put) {
    // Conversions only matter for missing classes, and the JDK misses none.
    if (fromJdk) jdk.push([slot, { ...summary, conversions: '' }]);
    else others.push([slot, summary]);
  }
  return { jdk: encodePack(jdk), others: encodePack(others), remove, available, unavailable };
}
