import { ANY, type Exposure } from '../../protocol/exposure.js';
import { Access } from '../classfile/access.js';
import { exposureRow, Index, indexKey } from '../fragment/index-keys.js';
import type { ClassTable } from './class-table.js';
import type { Hierarchy } from './hierarchy.js';
import { Interner } from './interner.js';
import { Listing, type Source } from './listing.js';
import { NO_TYPE, type Symbols, type TypeId } from './symbols.js';
import type { Declaration, Unit } from './unit.js';
import type { Units } from './units.js';

/** A row of the table: a kind and a name. Each class's constructors have a row of their own. */
export type ExposureRow = number & { readonly brand: 'exposure' };

export interface ExposureEntry {
  readonly row: ExposureRow;
  /** `NO_TYPE` for any class. */
  readonly owner: TypeId;
  readonly parameters: string;
  readonly source: Unit;
  /** It is one of all the members of its class, and nobody has named it. */
  readonly isImplied?: boolean;
}

interface Wildcard {
  readonly exposure: Exposure;
  readonly source: Unit;
  /** One entry for each member that the class has now. */
  entries: readonly ExposureEntry[];
}

type Report = (row: ExposureRow, source: Unit) => void;

const NO_ENTRIES = Listing.of<ExposureEntry>([]);

/** The exposures that the loaded units declare, by member name. Those that name their member are in the units' index. */
export class ExposureTable {
  private readonly rowIds = new Interner<ExposureRow>();
  private readonly rows: (Listing<ExposureEntry> | undefined)[] = [];
  private readonly implied = new Map<ExposureRow, Set<ExposureEntry>>();
  private readonly wildcards = new Map<TypeId, Wildcard[]>();
  private readonly unexpanded = new Set<TypeId>();

  constructor(
    private readonly symbols: Symbols,
    private readonly units: Units,
    private readonly classes: ClassTable,
    private readonly hierarchy: Hierarchy,
  ) {}

  rowOf({ member, owner, isMethod }: Declaration): ExposureRow {
    const { symbols } = this;
    return this.row(exposureRow(isMethod ? 'method' : 'field', symbols.partsOf(member)[0], symbols.types.text(owner)));
  }

  entriesIn(row: ExposureRow): Listing<ExposureEntry> {
    const isEmpty = (): boolean => !this.implied.get(row)?.size && !this.units.next(this.keyOf(row));
    return (this.rows[row] ??= isEmpty() ? NO_ENTRIES : Listing.from(this.find(row)));
  }

  add(source: Unit, report: Report): void {
    for (const exposure of source.exposures) {
      if (exposure.name !== ANY) this.alter(this.rowFor(exposure), source, report);
      else if (exposure.owner !== ANY) {
        const owner = this.symbols.types.intern(exposure.owner);
        const wildcard = { exposure, source, entries: [] };
        if (!this.wildcards.get(owner)?.push(wildcard)) this.wildcards.set(owner, [wildcard]);
        this.unexpanded.add(owner);
      }
    }
  }

  remove(source: Unit, report: Report): void {
    for (const exposure of source.exposures) {
      if (exposure.name !== ANY) this.alter(this.rowFor(exposure), source, report);
      else if (exposure.owner !== ANY) {
        const type = this.symbols.types.intern(exposure.owner);
        const wildcards = this.wildcards.get(type) ?? [];
        for (const wildcard of wildcards) if (wildcard.source === source) this.withdraw(wildcard.entries, report);
        this.wildcards.set(
          type,
          wildcards.filter((wildcard) => wildcard.source !== source),
        );
      }
    }
  }

  /** Spells out the wildcards that are new, and those of the classes that changed. It yields after each. */
  *expand(changed: Iterable<TypeId>, report: Report): Generator<void, void> {
    for (const type of changed) if (this.wildcards.has(type)) this.unexpanded.add(type);
    for (const type of this.unexpanded) {
      for (const wildcard of this.wildcards.get(type) ?? []) {
        this.withdraw(wildcard.entries, report);
        this.enter((wildcard.entries = this.spellOut(type, wildcard)), report);
        yield;
      }
    }
    this.unexpanded.clear();
  }

  private spellOut(owner: TypeId, { exposure, source }: Wildcard): ExposureEntry[] {
    return (exposure.inherited ? this.hierarchy.ancestry(owner).types : [owner])
      .flatMap((type) => this.classes.definitionsOf(type))
      .flatMap((definition) => definition.unit.declarationsOf(definition))
      .filter((member) => member.isMethod === (exposure.kind === 'method'))
      .filter((member) => member.owner === owner || member.is(Access.Public))
      .flatMap((member) => {
        const [name, descriptor] = this.symbols.partsOf(member.member);
        const parameters = member.isMethod ? descriptor : '';
        return name.startsWith('<') ? [] : [{ row: this.rowOf(member), owner, parameters, source, isImplied: true }];
      });
  }

  private *find(row: ExposureRow): Source<ExposureEntry> {
    const { units, symbols } = this;
    const [text, key] = [this.rowIds.text(row), this.keyOf(row)];
    for (let source = units.next(key); source; source = units.next(key, source)) {
      for (const { kind, name, owner, parameters = '' } of source.exposures) {
        if (name === ANY || exposureRow(kind, name, owner) !== text) continue;
        yield* this.offer({ row, owner: owner === ANY ? NO_TYPE : symbols.types.intern(owner), parameters, source });
      }
      yield undefined;
    }
    for (const entry of this.implied.get(row) ?? []) yield* this.offer(entry);
  }

  /** A reader asks about the entry's class, and a common name has thousands. Here there can be a pause for each. */
  private *offer(entry: ExposureEntry): Generator<ExposureEntry | undefined, void> {
    if (entry.owner !== NO_TYPE) yield void this.hierarchy.ancestry(entry.owner);
    yield entry;
  }

  private keyOf(row: ExposureRow): number {
    return indexKey(Index.Exposures, this.rowIds.hash(row), 0);
  }

  private rowFor({ kind, name, owner }: Exposure): ExposureRow {
    return this.row(exposureRow(kind, name, owner));
  }

  private row(text: string): ExposureRow {
    const row = this.rowIds.intern(text);
    if (row === this.rows.length) this.rows.push(undefined);
    return row;
  }

  private alter(row: ExposureRow, source: Unit, report: Report): void {
    this.rows[row] = undefined;
    report(row, source);
  }

  private enter(entries: readonly ExposureEntry[], report: Report): void {
    for (const entry of entries) {
      this.implied.set(entry.row, (this.implied.get(entry.row) ?? new Set<ExposureEntry>()).add(entry));
      this.alter(entry.row, entry.source, report);
    }
  }

  private withdraw(entries: readonly ExposureEntry[], report: Report): void {
    for (const entry of entries) {
      this.implied.get(entry.row)?.delete(entry);
      this.alter(entry.row, entry.source, report);
    }
  }
}
