package cases;

/** What Java 21 adds. */
class Patterns {
  sealed interface Tree {}
  record Leaf(Object value) implements Tree {}
  record Fork(Tree left, Tree right) implements Tree {}

  static Object run(boolean flag) {
    Leaf leaf = /*leaf:*/new Leaf(/*value:*/new Object());
    Tree tree = flag ? leaf : /*fork:*/new Fork(leaf, null);
    if (tree instanceof Fork(Leaf /*=leaf*/inner, var other)) return /*=leaf*/inner./*=value*/value();
    return /*=fork,none,value*/switch (/*=fork,leaf*/tree) {
      case null -> /*none:*/new Object();
      case Leaf(Object held) when /*=value*/held != leaf./*=value*/value() -> held;
      case Leaf plain -> /*=leaf*/plain.value();
      case Fork both -> /*=fork*/both;
    };
  }
}
