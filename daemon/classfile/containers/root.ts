/** One file of a root. */
export interface Member {
  /** The path by which a class loader asks for it, such as `a/B.class`. */
  readonly name: string;
  /** Where it really lies, such as `app.jar!/META-INF/versions/11/a/B.class`. */
  readonly location: string;
  read(): Buffer;
}

/** What would be one entry of a class path: a jar, a folder inside a jar, or a module of an image. */
export interface Root {
  readonly location: string;
  /** No name occurs twice. */
  readonly members: readonly Member[];
}

export const CLASS_SUFFIX = '.class';

const METADATA = /^META-INF\/(services\/[^/]+|native-image\/.+\.json)$/;

/** What the file at this path of a root is to the analysis, if anything. */
export function kindOf(name: string): 'class' | 'resource' | undefined {
  if (name.startsWith('META-INF/')) return METADATA.test(name) ? 'resource' : undefined;
  if (!name.endsWith(CLASS_SUFFIX)) return undefined;
  return name === 'module-info.class' || name.endsWith('/module-info.class') ? 'resource' : 'class';
}
