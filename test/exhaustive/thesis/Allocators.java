// Figure 4.3, with n = 3: the owners of Figure 4.1 under a tree of allocators that make no difference to them.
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

class Token {}

class Layer {
  void left20() { new Layer().left10(); } // C20
  void left21() { new Layer().left10(); } // C21
  Token right22(Token d) { new Layer().right11(d); return d; } // C22
  Token right23(Token d) { new Layer().right11(d); return d; } // C23
  void left10() { new Layer().left00(); } // C10
  Token right11(Token d) { new Layer().right00(d); return d; } // C11
  void left00() { new Owner().left(); } // B3
  Token right00(Token d) { new Owner().right(); return d; } // B4
}

class Main {
  public static void main(String[] args) {
    Token d = new Token(); // D
    new Layer().left20(); // C30
    new Layer().left20(); // C31
    new Layer().left21(); // C32
    new Layer().left21(); // C33
    new Layer().right22(d); // C34
    new Layer().right22(d); // C35
    new Layer().right23(d); // C36
    new Layer().right23(d); // C37
  }
}
