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
  // Serialisation finds these by name in whatever class it meets.
  ['*', 'readObject', '(Ljava/io/ObjectInputStream;)V'],
  ['*', 'writeObject', '(Ljava/io/ObjectOutputStream;)V'],
  ['*', 'readObjectNoData', '()V'],
  ['*', 'readResolve', '()Ljava/lang/Object;'],
  ['*', 'writeReplace', '()Ljava/lang/Object;'],
  ['*', '$deserializeLambda$', ''],
];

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
  'java/lang/ref/Finalizer;',
  'java/lang/reflect/Constructor',
  'java/lang/reflect/Field',
  'java/lang/reflect/Method',
  'java/lang/reflect/Parameter;',
  'java/lang/reflect/Proxy;',
  'java/lang/reflect/RecordComponent',
  'java/lang/management/',
  'java/security/AccessControlContext',
  'jdk/internal/reflect/',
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
  'sun/security/jgss/wrapper/',
  'sun/security/krb5/',
  'java/awt/',
  'sun/awt/',
  'sun/java2d/',
  'sun/font/',
  'sun/lwawt/',
  'sun/print/',
  'com/apple/',
];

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
];
