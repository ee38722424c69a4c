/** The access flags of classes, fields and methods: JVMS 4.1, 4.5 and 4.6. */
export const enum Access {
  Public = 0x0001,
  Private = 0x0002,
  Protected = 0x0004,
  Static = 0x0008,
  Final = 0x0010,
  Volatile = 0x0040,
  Transient = 0x0080,
  Native = 0x0100,
  Interface = 0x0200,
  Abstract = 0x0400,
  Synthetic = 0x1000,
  Annotation = 0x2000,
}
