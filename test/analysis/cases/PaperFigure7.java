package figure7;

import java.util.Hashtable;

// The situation in Figure 7: a field that is written once. The paper resolves such a call in three nodes.
// budget: 3steps
class PaperFigure7 {
  private final Hashtable<String, Object> settings = new Hashtable<>();

  void forget(String key) {
    Hashtable<String, Object> table = settings;
    table.remove(key); // expect: monomorphic Hashtable.remove from regular; polymorphic from hierarchy
  }

  static void test() {
    new PaperFigure7().forget("tabs");
  }
}
