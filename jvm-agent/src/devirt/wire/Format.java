package devirt.wire;

/** The first bytes of MessagePack's formats. The wider formats of a family follow its narrowest. */
final class Format {

  static final int FIX_MAP = 0x80;
  static final int FIX_ARRAY = 0x90;
  static final int FIX_STRING = 0xa0;
  static final int NIL = 0xc0;
  static final int FALSE = 0xc2;
  static final int TRUE = 0xc3;
  static final int BINARY_8 = 0xc4;
  static final int FLOAT_32 = 0xca;
  static final int FLOAT_64 = 0xcb;
  static final int UNSIGNED_8 = 0xcc;
  static final int SIGNED_8 = 0xd0;
  static final int STRING_8 = 0xd9;
  static final int ARRAY_16 = 0xdc;
  static final int MAP_16 = 0xde;
  static final int FIX_NEGATIVE = 0xe0;

  private Format() {}
}
