// The snippet of section 5.2.3: one call has two targets in one context.
class Base { void visit(Holder p) {} }
class Derived extends Base { void visit(Holder q) {} }
class Holder { Base held; }

class Main {
  public static void main(String[] args) {
    Holder d = new Holder();
    if (args.length > 0) d.held = new Base(); // A1
    else d.held = new Derived(); // B1
    d.held.visit(null);
  }
}
