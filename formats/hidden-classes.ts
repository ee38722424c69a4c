/** The JVM appends an address to a hidden class's name; before JDK 15 it was a hash. Tools vary in the separator. */
const HIDDEN = /[./+]0x[\da-f]+(?![\w$])|(?:\$\$Lambda\$\d+|LambdaForm\$[A-Z]+)[./]\d/;

/** Whether the name is that of a hidden class, or of a member of one. Such a class has no class file. */
export function isHidden(name: string): boolean {
  return HIDDEN.test(name);
}
