import { causeOf, DevirtError } from '../../protocol/errors.js';
import type { Progress } from '../../protocol/events.js';
import type { LoadParams } from '../../protocol/requests.js';
import type { WorldOptions } from '../../protocol/world-options.js';
import type { Store } from '../../store/store.js';
import type { Jdk } from '../classfile/containers/jdk.js';
import { Bundle, type Put } from '../program/bundle.js';
import { bundleOf } from '../program/bundler.js';
import { Announcements } from './announcements.js';
import type { Basis } from './basis.js';
import { ClassPath } from './class-path.js';
import { type Sent, storeSent } from './definitions.js';
import { selectionFingerprint } from './fingerprint.js';
import { type Indexed, Indexer } from './indexer.js';
import { FirstRevisions, type FirstRevision } from './first-revisions.js';
import type { Holdings, IngestState, PackedChange, Succession } from './messages.js';
import { type Loaded, type Plan, Selection } from './selection.js';
import { type JournalPage, replay, WishJournal } from './wish-journal.js';

/** How often to start again when an archive changes while it is being read. */
const ATTEMPTS = 3;
/** The query thread files the keys of this many units itself. */
const MAX_LOOSE_UNITS = 32;

/** Turns what is on disk, and what clients announce, into changes of the world. One call at a time. */
export class Intake {
  /** What has happened to the store, which a user should know. */
  notices: readonly string[] = [];
  private readonly announcements: Announcements;
  private readonly journal = new WishJournal();
  private absent: string[] = [];
  /** Why the world is behind the files. */
  private setback: string[] = [];
  /** The first revision came from the store, and nothing has happened yet that needs the sources to be read. */
  private recalled: FirstRevision | undefined;
  private unremembered: PackedChange | undefined;

  private constructor(
    private readonly indexer: Indexer,
    readonly classPath: ClassPath,
    private readonly selection: Selection,
    private readonly listed: readonly string[],
    private readonly firstRevisions: FirstRevisions,
    private readonly basis: Basis,
  ) {
    this.announcements = new Announcements(indexer, classPath, selection);
  }

  static async open(
    options: WorldOptions,
    jdk: Jdk | undefined,
    store: Store,
    onProgress: (progress: Progress) => void,
  ): Promise<Intake> {
    const indexer = new Indexer(store, onProgress);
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
    const basis = { store: store.opened, selection: selectionFingerprint() };
    const firstRevisions = new FirstRevisions(store, options, jdk, basis.selection);
    return new Intake(indexer, classPath, selection, options.loaded ?? [], firstRevisions, basis);
  }

  get state(): IngestState {
    const { jdk } = this.classPath;
    return {
      basis: this.basis,
      jdk: jdk && { home: jdk.home, version: jdk.version },
      parsed: this.indexer.parsed,
      problems: [...this.problemsOfFiles, ...this.notices, ...this.setback],
    };
  }

  private get problemsOfFiles(): readonly string[] {
    return this.recalled?.problems ?? [...this.classPath.problems, ...this.absent];
  }

  /** What a successor would need to know of the changes since the last page. */
  nextPage(): JournalPage | undefined {
    return this.journal.nextPage(this.selection.wishes);
  }

  /** The first revision. If the store has one for these options, and no file has changed since, no class is looked at. */
  async start(): Promise<PackedChange> {
    this.recalled = this.firstRevisions.recall((inventory) => this.classPath.adopt(inventory));
    if (!this.recalled) return (this.unremembered = pack(await this.plan(), true));
    return { put: this.recalled.bundle, remove: [], available: this.recalled.available, unavailable: [] };
  }

  /** Throws if the first revision came damaged out of the store. */
  verify(): void {
    this.firstRevisions.verify?.();
    this.firstRevisions.verify = undefined;
  }

  /** In place of `start`: goes on from where another worker crashed. The next `sync` reads the sources. */
  succeed({ state, journal, ...holdings }: Succession): void {
    this.hold(holdings);
    replay(journal, this.selection.wishes, this.selection.current);
    this.journal.note('all');
    this.indexer.parsed += state.parsed;
  }

  /** Ends its threads and closes its archives. */
  async close(): Promise<void> {
    await this.indexer.rest();
    for (const source of this.classPath.sources) source.close();
  }

  /** The work that no change has to wait for. */
  async tidy(): Promise<void> {
    await this.indexer.rest();
    this.indexer.store.flush();
    this.remember();
    this.indexer.store.trimLog();
  }

  private remember(): void {
    const { unremembered } = this;
    const inventory = unremembered && this.classPath.inventory;
    this.unremembered = undefined;
    if (!inventory || !(unremembered.put instanceof SharedArrayBuffer)) return;
    const { put: bundle, available } = unremembered;
    this.firstRevisions.remember({ bundle, available, problems: this.problemsOfFiles }, inventory);
  }

  /** Makes sure that there is a last good version of each file, for when one is damaged. */
  async keepVersions(): Promise<void> {
    if (this.recalled) await this.classPath.readAdopted();
  }

  /** Takes in all that is on disk. */
  async sync(): Promise<PackedChange | undefined> {
    return this.recalled && this.classPath.isAsTaken ? undefined : this.syncAll();
  }

  /** As `sync`, but it also reads the sources, which `announce` needs. */
  async syncAll(): Promise<PackedChange | undefined> {
    if (this.recalled) {
      const { bundle: buffer, available } = this.recalled;
      const loaded = new Uint8Array(new Bundle(buffer).count).fill(1);
      this.hold({ bundles: [{ buffer, loaded }], loose: [], available });
      this.recalled = undefined;
    }
    try {
      const plan = await this.plan();
      this.setback = [];
      return packIfAny(plan);
    } catch (error) {
      this.setback = [`the class path has changed, and the world stays as it was: ${causeOf(error)}`];
      throw error;
    }
  }

  /** Takes note of what the world has already. */
  private hold({ bundles, loose, available }: Holdings): void {
    const put = new Map<string, Loaded>();
    const add = ({ slot, summary, fromJdk }: Put): unknown => put.set(slot, { summary, fromJdk });
    for (const { buffer, loaded } of bundles) {
      const bundle = new Bundle(buffer);
      loaded.forEach((isLoaded, unit) => isLoaded && add(bundle.put(unit)));
    }
    loose.forEach(add);
    this.selection.commit({ put, remove: [], available: [...available], unavailable: [] });
  }

  private async plan(): Promise<Plan> {
    for (let attempt = 1; ; attempt++) {
      await this.classPath.refresh();
      const { wishes } = this.selection;
      const wishCount = wishes.announced.size + wishes.unloaded.size;
      this.classPath.isBehind = true;
      try {
        const plan = await this.selection.planAll(wishes);
        this.selection.commit(plan);
        this.classPath.isBehind = false;
        this.absent = describeAbsent(
          this.listed.filter((name) => !this.classPath.providers.has(name) && !this.selection.current.has(name)),
        );
        return plan;
      } catch (error) {
        if (attempt === ATTEMPTS || !(error instanceof DevirtError) || error.code !== 'bad-input') throw error;
      } finally {
        // Planning drops the wishes that the class path has overtaken.
        if (wishes.announced.size + wishes.unloaded.size < wishCount) this.journal.note('all');
      }
    }
  }

  /** Whether a class that is named may be in a file that has not been taken in yet. */
  needsSync(op: 'load' | 'unload', { classes = [], skipUnknown }: LoadParams): boolean {
    if (this.classPath.providers.size === 0) return true;
    if (op === 'unload') return false;
    if (this.classPath.isBehind || this.classPath.hasChangedArchive) return true;
    return classes.some((pattern) => {
      const name = pattern.replaceAll('.', '/');
      const source = this.classPath.providers.get(name);
      if (source) return !source.isCurrent(name);
      if (this.selection.current.has(name)) return false;
      return !skipUnknown || name.endsWith('*') || this.classPath.mayHaveGained(name);
    });
  }

  /** Takes a JVM's classes into the store. Whether they are loaded is for the query thread to say. */
  lower(classes: readonly Sent[]): Promise<Indexed[]> {
    return storeSent(this.indexer, classes);
  }

  async announce(op: 'load' | 'unload', params: LoadParams): Promise<PackedChange | undefined> {
    const { plan, accept } = await this.announcements[op](params);
    if (!params.dryRun) {
      this.journal.note(accept());
      this.selection.commit(plan);
    }
    return packIfAny(plan);
  }
}

function describeAbsent(names: readonly string[]): string[] {
  if (names.length === 0) return [];
  const example = names[0].replaceAll('/', '.');
  const subject = names.length === 1 ? `${example} is` : `${names.length} classes, such as ${example}, are`;
  return [`${subject} in the class-load log but not on the class path, and so missing`];
}

function packIfAny(plan: Plan): PackedChange | undefined {
  const { put, remove, available, unavailable } = plan;
  const isEmpty = put.size + remove.length + available.length + unavailable.length === 0;
  return isEmpty ? undefined : pack(plan, put.size > MAX_LOOSE_UNITS);
}

function pack({ put, ...rest }: Plan, asBundle: boolean): PackedChange {
  const units = [...put].map(([slot, { summary, fromJdk }]): Put => {
    const { id, outline, keys } = summary;
    // Conversions only matter for missing classes, and the JDK misses none.
    const conversions = fromJdk ? '' : summary.conversions;
    // A view would take all of its buffer to the other thread.
    return { slot, fromJdk, summary: { id, outline, conversions, keys: asBundle ? keys : keys.slice() } };
  });
  return { ...rest, put: asBundle ? bundleOf(units) : units };
}
