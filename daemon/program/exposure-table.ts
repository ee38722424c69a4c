import { ANY, type Exposure } from '../../protocol/exposure.js';
import { Access } from '../classfile/access.js';
import type { ClassTable } from './class-table.js';
import type { Hierarchy } from './hierarchy.js';
import { Interner, NO_TYPE, type Symbols, type TypeId } from './symbols.js';
import type { Declaration, Unit } from './unit.js';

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

/** The exposures that the loaded units declare, by member name. */
export class ExposureTable {
  private readonly rowIds = new Interner<ExposureRow>();
  private readonly rows = new Map<ExposureRow, Set<ExposureEntry>>();
  private readonly memberRows = new Map<number, ExposureRow>();
  private readonly named = new Map<Unit, readonly ExposureEntry[]>();
  private readonly wildcards = new Map<TypeId, Wildcard[]>();
  private readonly unexpanded = new Set<TypeId>();

  constructor(
    private readonly symbols: Symbols,
    private readonly classes: ClassTable,
    private readonly hierarchy: Hierarchy,
  ) {}

  rowOf({ member, owner, isMethod }: Declaration): ExposureRow {
    let row = this.memberRows.get(member);
    if (row === undefined) {
      row = this.row(isMethod ? 'method' : 'field', this.symbols.partsOf(member)[0], owner);
      this.memberRows.set(member, row);
    }
    return row;
  }

  entriesIn(row: ExposureRow): ReadonlySet<ExposureEntry> | undefined {
    return this.rows.get(row);
  }

  add(source: Unit, report: Report): void {
    if (source.exposures.length === 0) return;
    const entries: ExposureEntry[] = [];
    for (const exposure of source.exposures) {
      const { kind, name, parameters = '' } = exposure;
      const owner = exposure.owner === ANY ? NO_TYPE : this.symbols.types.intern(exposure.owner);
      if (name !== ANY) {
        entries.push({ row: this.row(kind, name, owner), owner, parameters, source });
      } else if (owner !== NO_TYPE) {
        this.wildcards.set(owner, [...(this.wildcards.get(owner) ?? []), { exposure, source, entries: [] }]);
        this.unexpanded.add(owner);
      }
    }
    this.named.set(source, entries);
    this.enter(entries, report);
  }

  remove(source: Unit, report: Report): void {
    this.withdraw(this.named.get(source) ?? [], report);
    this.named.delete(source);
    for (const { owner, name } of source.exposures) {
      if (name !== ANY || owner === ANY) continue;
      const type = this.symbols.types.intern(owner);
      const wildcards = this.wildcards.get(type) ?? [];
      for (const wildcard of wildcards) if (wildcard.source === source) this.withdraw(wildcard.entries, report);
      this.wildcards.set(
        type,
        wildcards.filter((wildcard) => wildcard.source !== source),
      );
    }
  }

  /** Spells out the wildcards that are new, and those of the classes that changed. */
  expand(changed: Iterable<TypeId>, report: Report): void {
    for (const type of changed) if (this.wildcards.has(type)) this.unexpanded.add(type);
    for (const type of this.unexpanded) {
      for (const wildcard of this.wildcards.get(type) ?? []) {
        this.withdraw(wildcard.entries, report);
        this.enter((wildcard.entries = this.spellOut(type, wildcard)), report);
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

  private row(kind: Exposure['kind'], name: string, owner: TypeId): ExposureRow {
    return this.rowIds.intern(name === '<init>' ? `${owner}` : `${kind}.${name}`);
  }

  private enter(entries: readonly ExposureEntry[], report: Report): void {
    for (const entry of entries) {
      this.rows.set(entry.row, (this.rows.get(entry.row) ?? new Set<ExposureEntry>()).add(entry));
      report(entry.row, entry.source);
    }
  }

  private withdraw(entries: readonly ExposureEntry[], report: Report): void {
    for (const entry of entries) {
      this.rows.get(entry.row)?.delete(entry);
      report(entry.row, entry.source);
    }
  }
}
