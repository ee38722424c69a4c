import { DevirtError } from '../../protocol/errors.js';
import { Access } from '../classfile/access.js';
import { NodeKind } from '../fragment/fragment.js';
import { MAIN_SELECTORS } from '../program/exposed.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { Constraints } from './constraints.js';
import type { Program } from './program.js';
import { unknownClasses } from './unknown-classes.js';
import { hasWholeJdk, UsedClasses } from './used-classes.js';

/** The methods with which the launcher may start a class, whether it declares or inherits them. */
export function mainMethodsOf({ lookups }: Program, type: TypeId): Declaration[] {
  const { symbols } = lookups;
  return MAIN_SELECTORS.flatMap(
    (selector) => lookups.resolve(symbols.member(type, symbols.selectors.intern(selector))).items,
  ).filter((method) => !method.isMissing);
}

export function mainClass(program: Program, name: string): TypeId {
  const type = program.lookups.symbols.types.intern(name.replaceAll('.', '/'));
  if (!program.lookups.isLoaded(type))
    throw new DevirtError(
      'no-match',
      `the main class ${name} is not loaded. Give its package too, and check the class path and --loaded.`,
    );
  if (mainMethodsOf(program, type).length === 0)
    throw new DevirtError('no-match', `${name} has no main method. Name another class, or leave out --main.`);
  return type;
}

/** The methods that run without a call from reachable bytecode, when a program starts at one main class. */
export class EntryPoints {
  private readonly initialised = new Set<TypeId>([NO_TYPE]);
  /** Absent if the world says which classes the program uses, so that an unknown object can be of any of them. */
  private readonly used: UsedClasses | undefined;

  constructor(
    private readonly constraints: Constraints,
    main: TypeId,
  ) {
    const { program, frames, sources } = constraints;
    if (hasWholeJdk(program)) this.used = new UsedClasses(constraints);
    else for (const type of unknownClasses(program)) sources.admit(type);
    for (const method of mainMethodsOf(program, main)) frames.reach(method);
    this.initialise(main);
  }

  finishRound(): void {
    this.used?.finishRound();
  }

  /** Initialises the classes that a reachable method needs: JVMS 5.5. */
  follow(method: Declaration): void {
    const { program } = this.constraints;
    const { graph } = program;
    this.initialise(method.owner);
    this.used?.follow(method);
    for (let node = graph.firstNode(method); node < method.endNode; node++) {
      const kind = graph.kind(node);
      if (kind === NodeKind.Allocation) this.initialise(graph.type(node));
      if (kind !== NodeKind.GetStatic && kind !== NodeKind.PutStatic) continue;
      for (const field of program.fieldsOf(node)) this.initialise(field.owner);
    }
  }

  private initialise(type: TypeId): void {
    if (this.initialised.has(type)) return;
    this.initialised.add(type);
    const { program, frames } = this.constraints;
    const { lookups } = program;
    this.used?.initialise(type);
    for (const method of this.methodsOf(type)) {
      if (lookups.symbols.partsOf(method.member)[0] === '<clinit>' || program.isExposed(method)) frames.reach(method);
    }
    const { isInterface, isArray, types } = lookups.ancestry(type);
    const isDefault = (method: Declaration): boolean => !method.is(Access.Abstract) && !method.is(Access.Static);
    for (const supertype of isInterface || isArray ? [] : types) {
      if (!lookups.ancestry(supertype).isInterface || this.methodsOf(supertype).some(isDefault))
        this.initialise(supertype);
    }
  }

  private methodsOf(type: TypeId): Declaration[] {
    const definitions = this.constraints.program.world.classes.definitionsOf(type);
    return definitions
      .flatMap((definition) => definition.unit.declarationsOf(definition))
      .filter(({ isMethod }) => isMethod);
  }
}
