// Section 2.3.3: what each kind of context tells apart.
class Cell {
  Object same(Object given) { return given; }
}

class Elsewhere {
  static Cell cell() { return new Cell(); }
}

class Main {
  static Object same(Object given) { return given; }

  static void oneReceiver() {
    Cell cell = new Cell();
    Object out = cell.same(new Object()); // R1
    cell.same(new Object()); // R2
  }

  static void staticCalls() {
    Object out = same(new Object()); // S1
    same(new Object()); // S2
  }

  static void oneClass() {
    Cell first = new Cell(), second = new Cell();
    Object out = first.same(new Object()); // T1
    second.same(new Object()); // T2
  }

  static void twoClasses() {
    Object out = Elsewhere.cell().same(new Object()); // U1
    new Cell().same(new Object()); // U2
  }

  static void nested() {
    Outer first = new Outer(), second = new Outer();
    Object out = first.middle.cell.same(new Object()); // V1
    second.middle.cell.same(new Object()); // V2
  }

  public static void main(String[] args) {
    oneReceiver();
    staticCalls();
    oneClass();
    twoClasses();
    nested();
  }
}

class Middle { Cell cell = new Cell(); }
class Outer { Middle middle = new Middle(); }
