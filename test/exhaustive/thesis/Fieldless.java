// Figure 4.6: an object without fields that depends on its context all the same. A second caller shows the loss.
class Mirror {
  Object reflect(Object q) { return q; }
}

class Frame {
  Object show(Object p) {
    Mirror mirror = new Mirror(); // B
    return mirror.reflect(p);
  }
}

class Main {
  public static void main(String[] args) {
    Frame hall = new Frame(); // A1
    Frame attic = new Frame(); // A2
    Object v = hall.show(new Object()); // O1
    attic.show(new Object()); // O2
  }
}
