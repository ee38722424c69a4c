import type { Blame, Rule } from '../../protocol/events.js';
import { AliasClient, CallClient } from '../demand/clients.js';
import { describeObject, describeTarget, placeOf, present, sourceOf } from '../demand/describe.js';
import type { Outcome } from '../demand/ladder.js';
import type { AbstractObject } from '../demand/objects.js';
import type { Search, StateId } from '../demand/search.js';
import { isCall, NodeKind } from '../fragment/fragment.js';
import { type Dependency, rowOf, Table, tableOf } from '../program/dependency.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { type MemberId, NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Declaration, Unit } from '../program/unit.js';
import type { Effects } from '../program/world.js';
import type { Entry } from './cache.js';
import { allowedBy, targetKey } from './claims.js';

/** An object that the old answer does not allow, and for a call the target that it selects. */
interface Witness {
  readonly object?: AbstractObject;
  readonly target?: Declaration;
}

const TABLES_OF: Readonly<Record<Exclude<Rule, 'redefined'>, readonly Table[]>> = {
  'new-target': [Table.Class, Table.Subtypes, Table.Cones, Table.Absences],
  'new-caller': [Table.Callers],
  'new-store': [Table.Stores, Table.Loads],
};

/**
 * Names the rule, the class and the statement that broke an answer. One class often touches a guard in several ways,
 * so this follows the path on which the new search found a witness, to the first edge that the change added.
 */
export class Blamer {
  private readonly touched: readonly Dependency[];
  /** The classes that the old search read and that the change replaced or removed. */
  private readonly redefined: readonly Unit[];

  constructor(
    private readonly search: Search,
    private readonly entry: Entry,
    private readonly effects: Effects,
  ) {
    this.touched = entry.dependencies.filter((dependency) => effects.touched.has(dependency));
    this.redefined = this.touched.flatMap((dependency) => {
      return tableOf(dependency) === Table.Class ? (effects.removed.get(rowOf<TypeId>(dependency)) ?? []) : [];
    });
  }

  blame(outcome: Outcome | undefined): Blame {
    const found = this.witnesses(outcome).flatMap((witness) => this.explain(witness) ?? []);
    const blame = found[0] ?? this.fromRecord();
    const wasRead = this.redefined.some(({ label }) => label === blame.cause);
    return present(wasRead ? { ...blame, rule: 'redefined' } : blame);
  }

  private witnesses(outcome: Outcome | undefined): Witness[] {
    const { lookups } = this.search;
    const { answer } = this.entry;
    if (!outcome) return [];
    const { client } = outcome;
    if (client instanceof AliasClient) return client.shared.map((object) => ({ object }));
    if (!(client instanceof CallClient)) {
      const isAllowed = allowedBy(lookups, answer);
      return client.objects
        .filter((object) => !isAllowed(describeObject(lookups, object)))
        .map((object) => ({ object }));
    }
    const claimed = 'site' in answer ? (answer.targets ?? []).map(targetKey) : [];
    const isNew = (target: Declaration): boolean =>
      this.isAdded(target) || !claimed.includes(targetKey(describeTarget(lookups.symbols, target)));
    const witnesses: Witness[] = [...client.targets].flatMap(([target, object]) =>
      isNew(target) ? { target, object } : [],
    );
    return client.missing ? [...witnesses, { object: client.missing.receiver }] : witnesses;
  }

  private explain({ object, target }: Witness): Blame | undefined {
    // A guard from the hierarchy crossed no statement, so whatever path there is did not break it.
    if (object && this.entry.answer.proof !== 'hierarchy') {
      const onPath = this.alongPath(object.state) ?? this.exposure(object) ?? this.amongPremises(object.state);
      if (onPath) return onPath;
    }
    if (!this.wasTouched('new-target')) return undefined;
    const made = object && !object.unknown ? this.addedUnitOf(object.type) : undefined;
    const declaring = target && this.isAdded(target) ? target.definition?.unit : undefined;
    const cause = declaring ?? made;
    if (!cause) return undefined;
    const { symbols } = this.search.lookups;
    const blame = { rule: 'new-target', cause: cause.label, via: this.subjectMember() } as const;
    if (!declaring || !target) return object ? { ...blame, ...this.statement(object.node) } : blame;
    const { method, lambda } = describeTarget(symbols, target);
    return { ...blame, statement: lambda ?? method, source: sourceOf(target, 0) };
  }

  /** Looks from the question outwards for the first edge that leads into a new class. */
  private alongPath(end: StateId): Blame | undefined {
    for (const state of this.search.pathTo(end).slice(1)) {
      const blame = this.edge(state);
      if (blame) return blame;
    }
    return undefined;
  }

  /** The path may be old, and open only now that the new class lets two bases meet or an object escape. */
  private amongPremises(end: StateId): Blame | undefined {
    const { search } = this;
    const ends = new Set([end]);
    for (const premise of ends) {
      const blame = this.alongPath(premise);
      if (blame) return blame;
      for (const state of search.pathTo(premise)) for (const further of search.premisesOf(state)) ends.add(further);
    }
    return undefined;
  }

  private edge(state: StateId): Blame | undefined {
    const { search } = this;
    const { graph, symbols } = search.lookups;
    const [from, via, to] = [search.node(search.parent(state)), search.via(state), search.node(state)];
    const cause = graph.method(to).definition?.unit;
    if (via === NO_NODE || !cause) return undefined;
    const intoCallee =
      graph.kind(to) === NodeKind.Parameter
        ? graph.method(via) === graph.method(from) && graph.operand(via, graph.position(to)) === from
        : via !== to && graph.kind(from) !== NodeKind.Parameter;
    if (isCall(graph.kind(via)) && intoCallee) {
      if (!this.effects.added.has(cause) || !this.wasTouched('new-target')) return undefined;
      const statement = symbols.printMember(graph.method(to).member);
      return {
        rule: 'new-target',
        cause: cause.label,
        via: symbols.printMember(graph.member(via)),
        statement,
        source: sourceOf(graph.method(to), 0),
      };
    }
    if (isCall(graph.kind(via))) {
      const callee = graph.method(from);
      const blame = { rule: 'new-caller', via: symbols.printMember(callee.member), ...this.statement(via) } as const;
      if (this.effects.added.has(cause))
        return this.wasTouched('new-caller') ? { ...blame, cause: cause.label } : undefined;
      const link = this.newLink(symbols.ownerOf(graph.member(via)), callee.owner);
      return link && { ...blame, cause: link.label };
    }
    if (!this.effects.added.has(cause) || graph.kind(via) === NodeKind.Throw) return undefined;
    const isElement = graph.kind(via) === NodeKind.PutElement;
    if (!isElement && !this.wasTouched('new-store')) return undefined;
    const field = isElement ? undefined : search.lookups.resolve(graph.member(via)).items[0];
    const member = field ? symbols.printMember(field.member) : this.arrayOf(via);
    return {
      rule: 'new-store',
      cause: cause.label,
      via: member,
      ...this.statement(graph.method(via) === graph.method(to) ? via : to),
    };
  }

  /** `com.acme.Item[]`, by what the store's own method knows of the array. */
  private arrayOf(store: NodeId): string {
    const { lookups } = this.search;
    let dimensions = 0;
    let type = lookups.graph.type(lookups.graph.base(store));
    for (; lookups.ancestry(type).element !== NO_TYPE; dimensions++) type = lookups.ancestry(type).element;
    return lookups.symbols.printType(type) + '[]'.repeat(Math.max(dimensions, 1));
  }

  /** A new class that inherits a method and names an interface gives the old method that interface's callers. */
  private newLink(called: TypeId, declaring: TypeId): Unit | undefined {
    const { lookups } = this.search;
    if (lookups.isSubtype(declaring, called) || lookups.isSubtype(called, declaring)) return undefined;
    const links = ({ type }: { type: TypeId }): boolean =>
      lookups.isSubtype(type, called) && lookups.isSubtype(type, declaring);
    return [...this.effects.added].find(({ definitions }) => definitions.some(links));
  }

  private exposure({ exposure }: AbstractObject): Blame | undefined {
    if (!exposure) return undefined;
    const { member, by } = exposure;
    const cause = typeof by !== 'string' && this.effects.added.has(by) ? by.label : this.fromRecord().cause;
    if (typeof by === 'string' && this.redefined.length > 0) return undefined;
    return {
      rule: member.isMethod ? 'new-caller' : 'new-store',
      cause,
      via: this.search.lookups.symbols.printMember(member.member),
    };
  }

  /** Without a witness, as when time ran out, the record says what was touched. */
  private fromRecord(): Blame {
    const { symbols } = this.search.lookups;
    if (this.redefined.length > 0)
      return { rule: 'redefined', cause: this.redefined[0].label, via: this.subjectMember() };
    const isStatement = (dependency: Dependency): boolean =>
      [Table.Callers, Table.Stores, Table.Loads].includes(tableOf(dependency));
    const dependency = this.touched.find(isStatement) ?? this.touched[0];
    const cause = this.effects.touched.get(dependency) ?? '';
    const via = isStatement(dependency) ? symbols.printMember(rowOf<MemberId>(dependency)) : this.subjectMember();
    if (![...this.effects.added].some(({ label }) => label === cause)) return { rule: 'redefined', cause, via };
    const table = tableOf(dependency);
    if (table === Table.Callers || table === Table.Exposures) return { rule: 'new-caller', cause, via };
    return { rule: isStatement(dependency) ? 'new-store' : 'new-target', cause, via };
  }

  private wasTouched(rule: keyof typeof TABLES_OF): boolean {
    return this.touched.some((dependency) => TABLES_OF[rule].includes(tableOf(dependency)));
  }

  private isAdded({ definition }: Declaration): boolean {
    return definition !== undefined && this.effects.added.has(definition.unit);
  }

  private addedUnitOf(type: TypeId): Unit | undefined {
    return [...this.effects.added].find(({ definitions }) =>
      definitions.some((definition) => definition.type === type),
    );
  }

  private statement(node: NodeId): Pick<Blame, 'statement' | 'source'> {
    const { site, source } = placeOf(this.search.lookups, node);
    return { statement: site, source };
  }

  /** The member that the question itself is about. */
  private subjectMember(): string {
    const { answer, question } = this.entry;
    if ('site' in answer) return answer.callee;
    if (question.kind === 'alias' && question.field !== undefined) return question.field;
    return 'variable' in answer ? answer.variable : answer.a;
  }
}
