// Figure 4.1: two owners, each with a slot from the same allocation site.
class Slot {
  Object item;
  void set(Object o) { item = o; }
  Object get() { return item; }
}

class Owner {
  Slot slot;
  Owner() {
    slot = new Slot(); // A
  }
  void left() {
    Object o1 = new Object(); // O1
    slot.set(o1);
    Object v1 = slot.get();
    return;
  }
  void right() {
    Object o2 = new Object(); // O2
    slot.set(o2);
    Object v2 = slot.get();
    return;
  }
}

class Main {
  public static void main(String[] args) {
    Owner b1 = new Owner(); // B1
    Owner b2 = new Owner(); // B2
    b1.left();
    b2.right();
  }
}
