import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Client } from '../../client-cli/client.js';
import type { Random } from '../fuzz/mutations.js';
import { cart, type ClassFile, gift, items, jarOf, type Kind, range } from './cells.js';
import type { Timeline } from './timeline.js';

/** Every so many cells, one has its `Cart` in a watched folder, and the next one in a watched jar. */
const WATCHED_EVERY = 10;
/** More than go into the world one by one. */
const CARTS_PER_JAR = 48;

/** The program on disk, and the ways to change it. Each change is one revision, with bytes that are new. */
export class Changes {
  readonly classPath: string;
  readonly counts: Record<string, number> = {};
  private readonly cells: number[];
  /** The class of each cell's gift. Each has a name that has never been seen, as a generated class has. */
  private readonly gifts = new Map<number, string>();
  /** The watched classes, as they are on disk. */
  private readonly versions = new Map<number, ClassFile>();
  private salt = 0;

  private readonly kinds: [share: number, name: string, make: (client: Client) => Promise<{ revision: number }>][] = [
    [20, 'load or unload a class', (client) => this.toggleGift(client)],
    [20, 'replace a class', (client) => this.replace(client, 'Cart.class', 1)],
    [6, 'replace many classes', (client) => this.replace(client, 'carts.jar', CARTS_PER_JAR)],
    [3, 'rewrite a watched class', (client) => this.rewrite(client, 0)],
    [1, 'rewrite a watched jar', (client) => this.rewrite(client, 1)],
  ];

  constructor(
    private readonly folder: string,
    private readonly timeline: Timeline,
    private readonly random: Random,
  ) {
    this.cells = range(0, timeline.states.length);
    const carts = this.cells.filter((cell) => cell % WATCHED_EVERY > 1).map((cell) => cart(cell, 'Book', 0));
    const fixed = this.write('fixed.jar', jarOf([...this.cells.flatMap((cell) => items(cell, 0)), ...carts]));
    for (const cell of this.watched(0)) this.writeWatched(cell);
    this.writeWatched(1);
    this.classPath = [fixed, join(folder, 'classes'), join(folder, 'watched.jar')].join(':');
  }

  async makeOne(client: Client): Promise<void> {
    let draw = this.random.below(this.kinds.reduce((sum, [share]) => sum + share, 0));
    const [, name, make] = this.kinds.find(([share]) => (draw -= share) < 0) ?? this.kinds[0];
    this.counts[name] = (this.counts[name] ?? 0) + 1;
    const { revision } = await make(client);
    if (revision !== this.timeline.revision)
      throw new Error(`${name}: the daemon is at revision ${revision}, and not ${this.timeline.revision}`);
  }

  private toggleGift(client: Client): Promise<{ revision: number }> {
    const cell = this.random.pick(this.cells);
    const loaded = this.gifts.get(cell);
    this.timeline.advance([[cell, { hasGift: !loaded }]]);
    if (this.gifts.delete(cell)) return client.unload({ classes: [`c${cell}.${loaded}`] });
    const name = `Gift${++this.salt}`;
    this.gifts.set(cell, name);
    return client.load({ files: [this.write(`gifts/${cell}.class`, gift(cell, name)[1])] });
  }

  /** A file that is loaded again takes the place of its last version, so each has its own cells. */
  private replace(client: Client, name: string, count: number): Promise<{ revision: number }> {
    const own = this.cells.filter((cell) => cell % WATCHED_EVERY > 1);
    const first = this.random.below(own.length - count + 1);
    const changes = own.slice(first, first + count).map((cell) => [cell, { kind: this.anyKind() }] as const);
    this.timeline.advance(changes);
    const classes = changes.map(([cell, { kind }]) => cart(cell, kind, ++this.salt));
    return client.load({ files: [this.write(`${first}/${name}`, count === 1 ? classes[0][1] : jarOf(classes))] });
  }

  private rewrite(client: Client, place: number): Promise<{ revision: number }> {
    const cell = this.random.pick(this.watched(place));
    this.timeline.advance([[cell, { kind: this.anyKind() }]]);
    this.writeWatched(cell);
    return client.status({ wait: true });
  }

  private writeWatched(changed: number): void {
    const version = (cell: number): ClassFile => {
      const known = cell === changed ? undefined : this.versions.get(cell);
      const file = known ?? cart(cell, this.timeline.states[cell].kind, ++this.salt);
      this.versions.set(cell, file);
      return file;
    };
    if (changed % WATCHED_EVERY === 1) return void this.write('watched.jar', jarOf(this.watched(1).map(version)));
    const [path, bytes] = version(changed);
    this.write(`classes/${path}`, bytes);
  }

  private watched(place: number): number[] {
    return this.cells.filter((cell) => cell % WATCHED_EVERY === place);
  }

  private anyKind(): Kind {
    return this.random.pick(['Book', 'Lamp']);
  }

  /** The file appears whole. */
  private write(name: string, bytes: Buffer): string {
    const [path, draft] = [join(this.folder, name), join(this.folder, 'draft')];
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, bytes);
    renameSync(draft, path);
    return path;
  }
}
