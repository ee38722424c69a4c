/** For a JVM that runs for a second or two. */
export const QUICK_START: readonly string[] = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

/** These could put an agent, even ours, into the compiler. */
const JVM_OPTION_VARIABLES = [
  'JAVA_TOOL_OPTIONS',
  '_JAVA_OPTIONS',
  'JDK_JAVA_OPTIONS',
  'JDK_JAVAC_OPTIONS',
  'CLASSPATH',
];

/** The environment in which to run one of a JDK's tools. */
export function toolEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !JVM_OPTION_VARIABLES.includes(name)));
}
