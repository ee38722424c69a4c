// The two snippets of section 5.3.2: an argument stays with its call, and with the context of that call.
class Item {}

class Service {
  void take(Item p) {}
  Item same(Item p) { return p; }
}

class Main {
  static void twoCalls() {
    Item d1 = new Item(); // D1
    Item d2 = new Item(); // D2
    Service a = new Service();
    a.take(d1); // c1
    a.take(d2); // c2
  }

  static Item through(Service a, Item o) { return a.same(o); }

  static void twoContexts() {
    Service shared = new Service();
    Item o1 = new Item(); // O1
    Item o2 = new Item(); // O2
    Item v1 = through(shared, o1);
    Item v2 = through(shared, o2);
    return;
  }

  public static void main(String[] args) {
    twoCalls(); // m
    twoContexts();
  }
}
