// Figures 4.7 and 4.8: the ways in which an object leaves its method, and in which it comes to depend on a context.
class Link {
  Object item;
  Link(Object item) { this.item = item; }
}

class Tagged extends Link {
  Tagged(Object item) { super(item); }
}

class Stamp {
  Object mark;
  Stamp(Object mark) { this.mark = mark; }
}

class Chain {
  Object[] items;
  Link first;
  Stamp stamp;
  Chain() {
    items = new Object[4]; // STORED
  }
  void set(Object item) { items[0] = item; }
  Link wrap(Object item) {
    return new Tagged(item); // RETURNED
  }
  void nest(Object item) {
    Link inner = new Link(item); // NESTED
    first = new Link(inner); // HOLDER
  }
  void constant() {
    stamp = new Stamp(new Object()); // CONSTANT
  }
  Object local(Object item) {
    Link link = new Link(item); // LOCAL
    return link.item;
  }
}

class Bag {
  Chain chain;
  Bag() {
    chain = new Chain(); // CHAIN
  }
}

class Main {
  public static void main(String[] args) {
    Chain chain = new Bag().chain; // BAG
    Object item = new Object();
    chain.set(item);
    chain.nest(item);
    chain.constant();
    chain.local(item);
    Object[] read = { chain.items[0], chain.wrap(item).item, ((Link) chain.first.item).item, chain.stamp.mark };
  }
}
