package cases;

/** What Java 17 adds. */
class Modern {
  record Pair(Object left, Object right) {
    Pair {
      if (/*=l*/left == null) right = /*spare:*/new Object();
    }

    Object first() { return /*=l*/left; }
  }

  enum Size { SMALL, LARGE }

  static Object run(Size size, int key) {
    Pair pair = /*pair:*/new Pair(/*l:*/new Object(), /*r:*/new Object());
    pair.first();
    Object chosen = /*=a,l,r,spare*/switch (key) {
      case 1 -> /*a:*/new Object();
      case 2 -> { try { yield pair./*=l*/left(); } finally { key++; } }
      case 3 -> throw null;
      default -> /*=r,spare*/switch (size) { case SMALL: yield pair.right(); default: yield null; };
    };
    Object any = key > 0 ? pair : chosen;
    if (any instanceof Pair /*=pair*/bound && /*=pair*/bound.left() != null) return bound./*=r,spare*/right();
    var text = /*=any String*/"""
        block""";
    return /*=any String*/text;
  }
}
