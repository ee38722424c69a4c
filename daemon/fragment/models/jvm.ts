// What the JVM and the JDK's native libraries do to Java code behind the bytecode's back.

/** Methods that are called from outside, together with the methods that override them. `*` is any class. */
export const UPCALLS: readonly (readonly [owner: string, name: string, parameters: string])[] = [
  // Entry points. Since Java 25, `main` may be an instance method without parameters.
  ['*', 'main', '([Ljava/lang/String;)V'],
  ['*', 'main', '()V'],
  ['*', 'premain', '(Ljava/lang/String;'],
  ['*', 'agentmain', '(Ljava/lang/String;'],
  ['java/lang/Thread', 'run', '()V'],
  ['java/lang/Object', 'finalize', '()V'],
  ['java/lang/ClassLoader', 'loadClass', '(Ljava/lang/String;)'],
  ['java/lang/ThreadGroup', 'uncaughtException', ''],
  ['java/lang/Throwable', 'printStackTrace', '()V'],
  ['java/lang/Throwable', 'initCause', ''],
  // `doPrivileged` is native up to Java 11.
  ['java/security/PrivilegedAction', 'run', '()Ljava/lang/Object;'],
  ['java/security/PrivilegedExceptionAction', 'run', '()Ljava/lang/Object;'],
  ['java/lang/reflect/InvocationHandler', 'invoke', '(Ljava/lang/Object;Ljava/lang/reflect/Method;'],
  ['java/lang/Enum', 'values', '()'],
  ['java/util/ResourceBundle', '<init>', '()V'],
  ['java/lang/ClassLoader', 'appendToClassPathForInstrumentation', '(Ljava/lang/String;)'],
  // The JVM constructs the loader that `java.system.class.loader` names.
  ['java/lang/ClassLoader', '<init>', '(Ljava/lang/ClassLoader;)V'],
  // Serialisation finds these by name in whatever class it meets.
  ['*', 'readObject', '(Ljava/io/ObjectInputStream;)V'],
  ['*', 'writeObject', '(Ljava/io/ObjectOutputStream;)V'],
  ['*', 'readObjectNoData', '()V'],
  ['*', 'readResolve', '()Ljava/lang/Object;'],
  ['*', 'writeReplace', '()Ljava/lang/Object;'],
  ['*', '$deserializeLambda$', ''],
];

/** Methods of general classes that the JVM or a native library calls, by the start of their name and descriptor. */
export const CALLED_BY_NATIVES: Readonly<Record<string, readonly string[]>> = {
  // Class data sharing builds the package and protection domain of an archived class.
  'java/io/ByteArrayInputStream': ['<init>([B)'],
  'java/io/File': ['<init>(Ljava/lang/String;)'],
  'java/net/URL': ['<init>(Ljava/lang/String;)'],
  'java/security/CodeSource': ['<init>(Ljava/net/URL;[Ljava/security/CodeSigner;)'],
  'java/security/SecureClassLoader': ['getProtectionDomain('],
  'java/util/jar/Manifest': ['<init>(Ljava/io/InputStream;)'],
  'jdk/internal/loader/BuiltinClassLoader': ['defineOrCheckPackage(', 'resetArchivedStates('],
  'jdk/internal/loader/ClassLoaders': ['toFileURL('],
  'jdk/internal/loader/ClassLoaders$AppClassLoader': ['defineOrCheckPackage(', 'resetArchivedStates('],
  'sun/net/www/ParseUtil': ['fileToEncodedURL('],
  // Native libraries take and return their values in these.
  'java/lang/Boolean': ['<init>(Z)', 'getBoolean('],
  'java/lang/Character': ['<init>(C)'],
  'java/lang/Integer': ['<init>(I)'],
  'java/lang/Long': ['<init>(J)'],
  'java/lang/instrument/ClassDefinition': ['getDefinitionClass'],
  'java/math/BigInteger': ['<init>([B)'],
  'java/net/Proxy': ['<init>('],
  'java/nio/charset/Charset': ['forName(', 'isSupported('],
  'java/util/ArrayList': ['<init>(', 'add(Ljava/lang/Object;)', 'clear('],
  'java/util/Arrays': ['asList('],
  'java/util/Properties': ['getProperty(', 'put(', 'setProperty('],
};

/**
 * JDK classes whose members are all exposed, by the start of their names. Every JDK class that declares a native
 * method is treated likewise, except for its final fields, and needs no entry here.
 */
export const OPEN_TO_THE_JVM: readonly string[] = [
  // Handles and bootstrap methods reach these by computed names and from spun classes.
  'java/lang/invoke/',
  'java/lang/runtime/',
  'java/lang/StringConcatHelper',
  'sun/invoke/',
  'jdk/internal/foreign/',
  'jdk/internal/vm/',
  'jdk/dynalink/',
  // The JVM makes or fills in the instances of these.
  'java/lang/System',
  'java/lang/ThreadGroup',
  'java/lang/Module;',
  'java/lang/StackTraceElement',
  'java/lang/StackFrameInfo',
  'java/lang/ClassFrameInfo',
  'java/lang/LiveStackFrame',
  'java/lang/StackStreamFactory',
  'java/lang/AssertionStatusDirectives',
  'java/lang/Shutdown',
  'java/lang/ref/Reference;',
  'java/lang/ref/Finalizer',
  'jdk/internal/misc/CDS',
  'java/lang/reflect/Constructor',
  'java/lang/reflect/Field',
  'java/lang/reflect/Method',
  'java/lang/reflect/Parameter;',
  'java/lang/reflect/Proxy;',
  'java/lang/reflect/RecordComponent',
  'java/lang/management/',
  'java/security/AccessControlContext',
  'jdk/internal/reflect/ConstantPool',
  'jdk/internal/reflect/ConstructorAccessorImpl',
  'jdk/internal/reflect/DelegatingClassLoader',
  'jdk/internal/reflect/Direct',
  'jdk/internal/reflect/MagicAccessorImpl',
  'jdk/internal/reflect/MethodAccessorImpl',
  'jdk/internal/reflect/MethodHandle',
  'jdk/internal/reflect/Native',
  'jdk/internal/reflect/SerializationConstructorAccessorImpl',
  'jdk/internal/reflect/UnsafeStaticFieldAccessorImpl',
  'jdk/internal/module/Modules;',
  'jdk/internal/agent/',
  'jdk/jfr/internal/',
  'jdk/vm/',
  'sun/instrument/',
  'sun/launcher/',
  'sun/management/',
  'sun/misc/',
  'com/sun/management/',
  // The JDK's native libraries make, call or fill in these.
  'java/net/Inet',
  'java/net/InterfaceAddress',
  'java/net/DatagramPacket',
  'java/nio/DirectByteBuffer;',
  'sun/nio/fs/UnixMountEntry',
  'sun/nio/fs/UnixException',
  'sun/nio/ch/sctp/',
  'sun/security/pkcs11/wrapper/',
  'sun/security/pkcs11/Secmod',
  'sun/security/jgss/wrapper/',
  'sun/security/jgss/krb5/internal/',
  'sun/security/krb5/',
  'java/awt/',
  'sun/awt/',
  'sun/java2d/',
  'sun/font/',
  'sun/lwawt/',
  'sun/print/',
  'com/apple/',
  'com/sun/media/sound/DirectAudioDeviceProvider',
  'com/sun/media/sound/PortMixer',
  'org/GNOME/Accessibility/',
  'sun/jvm/hotspot/debugger/',
];

/**
 * The module graph comes ready-made from the archive of class data sharing, so the classes that built it may never be
 * loaded. Its own classes are exposed, except for the final fields, which only their own code can have set.
 */
export const ARCHIVED: readonly string[] = [
  'java/lang/ModuleLayer;',
  'java/lang/module/',
  'jdk/internal/module/',
  'jdk/internal/loader/ArchivedClassLoaders;',
];

/** The natives of `System` that write a static final field after it has been initialised (JLS 17.5.4), and that field. */
export const STREAM_SETTERS: ReadonlyMap<string, string> = new Map([
  ['setIn0', 'in'],
  ['setOut0', 'out'],
  ['setErr0', 'err'],
]);

/** Whether a method is one of those, or the public one in front of it. Only Java code calls either. */
export function isStreamSetter(owner: string, name: string): boolean {
  return owner === 'java/lang/System' && (STREAM_SETTERS.has(name) || STREAM_SETTERS.has(`${name}0`));
}

/** What an instruction can throw by itself (JVMS 6.3 and 6.5), and what the harmless natives can. */
export const RAISED_BY_THE_JVM: readonly string[] = [
  'java/lang/Error',
  'java/lang/ArithmeticException',
  'java/lang/ArrayIndexOutOfBoundsException',
  'java/lang/ArrayStoreException',
  'java/lang/ClassCastException',
  'java/lang/IllegalArgumentException',
  'java/lang/IllegalMonitorStateException',
  'java/lang/NegativeArraySizeException',
  'java/lang/NullPointerException',
  // Resolution passes this on from a loader that meets a sealed, signed or prohibited package.
  'java/lang/SecurityException',
];
