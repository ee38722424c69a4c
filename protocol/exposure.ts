/** Stands for every class as an owner, and for every member of the kind as a name. */
export const ANY = '*';

/** A member that is reached from outside the bytecode: by reflection, a handle, JNI or the JVM itself. */
export interface Exposure {
  readonly kind: 'method' | 'field';
  /** An internal class name, such as `com/acme/Cart`, or `ANY`. */
  readonly owner: string;
  /** A member's name, `<init>` for constructors, or `ANY`, which does not include constructors. */
  readonly name: string;
  /** The start of a method's descriptor, such as `(ILjava/lang/String;)`. Without it, every overload is exposed. */
  readonly parameters?: string;
  /** With `ANY` as the name: the public members that the owner inherits are exposed too. */
  readonly inherited?: boolean;
}

/** What a metadata file declares. */
export interface Reflection {
  readonly members: readonly Exposure[];
  /** For each dynamic proxy class, the internal names of its interfaces. */
  readonly proxies: readonly (readonly string[])[];
}
