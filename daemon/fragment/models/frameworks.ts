import { ANY } from '../../../protocol/exposure.js';
import { Access } from '../../classfile/access.js';
import type { ClassFile } from '../../classfile/class-file.js';
import type { UnitDraft } from '../fragment.js';
import { exposeClass, exposeMember, exposeName, isMemberName } from './expose.js';
import { addProxy, addSubclass } from './generated.js';

// A container finds members by their run-time annotations, and users can define annotations of their own for it.
// So every annotation exposes its member, unless it is known to be a mere remark.

const REMARKS =
  /^L(?:java\/lang\/|jdk\/internal\/|sun\/reflect\/|kotlin\/|scala\/|lombok\/|org\/(?:jetbrains|jspecify|checkerframework|apiguardian)\/|com\/google\/(?:errorprone|common\/annotations)\/|javax\/annotation\/concurrent\/|.*\/(?:Nullable|NonNull|Nonnull|CheckForNull|CheckReturnValue|ParametricNullness|ParametersAreNonnullByDefault|ElementTypesAreNonnullByDefault);)/;

/** These bind data to a whole class, its members without annotations included, and to the types of its properties. */
const DATA_BINDERS =
  /^L(?:com\/fasterxml\/jackson\/|tools\/jackson\/|com\/google\/gson\/|(?:javax|jakarta)\/(?:persistence|xml\/bind|json\/bind)\/|org\/springframework\/(?:data\/|boot\/context\/properties\/ConfigurationProperties;))/;

/** These reach every member of the class, but go no further. */
const CLASS_SCANNERS = /^L(?:org\/junit\/|org\/testng\/|jdk\/jfr\/)/;

/** A class in a descriptor, in a generic signature or as the value of an annotation. */
const MENTIONED_TYPE = /L([^.;[<>:()*\s]+)[;<]/g;

/** A container may wrap a class with one of these in a generated subclass, or in a proxy for its interfaces. */
const INTERCEPTED =
  /^L(?:org\/springframework\/|(?:javax|jakarta)\/(?:ejb|enterprise|interceptor|persistence|transaction)\/)/;

/** These read and write every member of a class that they are handed, with or without annotations. */
const MAPPERS =
  /^(?:(?:com\/fasterxml|tools)\/jackson\/.*(?:Mapper|ObjectReader)|com\/google\/gson\/Gson|org\/yaml\/snakeyaml\/Yaml|(?:javax|jakarta)\/json\/bind\/Jsonb)$/;

/** JMX calls the methods of an interface with such a name by reflection. */
const MANAGEMENT_INTERFACE = /MX?Bean$/;

export function bindsData(owner: string): boolean {
  return MAPPERS.test(owner);
}

const isLive = (annotation: string): boolean => !REMARKS.test(annotation);

export function exposeToFrameworks(unit: UnitDraft, file: ClassFile): void {
  const annotations = file.annotations.filter(isLive);
  for (const member of [...file.fields, ...file.methods]) {
    const live = member.annotations.filter(isLive);
    if (live.length > 0) exposeMember(unit, { owner: file.name, name: member.name, descriptor: member.descriptor });
    annotations.push(...live);
  }
  // Whoever calls or injects the members constructs the instance too.
  if (annotations.length > 0) unit.expose({ kind: 'method', owner: file.name, name: '<init>' });
  const has = (family: RegExp): boolean => annotations.some((annotation) => family.test(annotation));
  if (has(DATA_BINDERS) || has(CLASS_SCANNERS)) exposeClass(unit, file.name);
  if (annotations.length > 0) exposeMentioned(unit, file, has(DATA_BINDERS));
  if (has(INTERCEPTED)) exposeToInterceptors(unit, file);
  const isManaged = MANAGEMENT_INTERFACE.test(file.name) || annotations.includes('Ljavax/management/MXBean;');
  if (isManaged && file.access & Access.Interface) exposeMethods(unit, file.name);
  if (file.methods.some(({ name }) => name === '$getStaticMetaClass')) exposeToGroovy(unit, file);
}

/** An annotation can name a class to construct, and a binder goes on to subtypes and to the types of properties. */
function exposeMentioned(unit: UnitDraft, { pool }: ClassFile, isBound: boolean): void {
  for (const text of pool.texts()) {
    for (const [, owner] of text.matchAll(MENTIONED_TYPE)) {
      if (owner.startsWith('java/') || DATA_BINDERS.test(`L${owner};`)) continue;
      if (isBound) exposeClass(unit, owner);
      else unit.expose({ kind: 'method', owner, name: '<init>', parameters: '()' });
    }
  }
}

function exposeMethods(unit: UnitDraft, owner: string): void {
  unit.expose({ kind: 'method', owner, name: ANY, inherited: true });
}

/** The wrapper is one more target of every call, and passes each call on by reflection. */
function exposeToInterceptors(unit: UnitDraft, { name, access, interfaces }: ClassFile): void {
  if (access & Access.Annotation) return;
  exposeMethods(unit, name);
  addProxy(unit, access & Access.Interface ? [name] : interfaces);
  if (!(access & (Access.Interface | Access.Final))) addSubclass(unit);
}

/** Groovy's run time makes a class's calls for it, by names that are constants of that class. */
function exposeToGroovy(unit: UnitDraft, file: ClassFile): void {
  exposeClass(unit, file.name);
  for (const name of file.pool.strings()) {
    if (!isMemberName(name)) continue;
    const property = name[0].toUpperCase() + name.slice(1);
    for (const member of [name, `get${property}`, `is${property}`, `set${property}`]) exposeName(unit, ANY, member);
  }
  for (const owner of file.pool.classNames()) unit.expose({ kind: 'method', owner, name: '<init>' });
}
