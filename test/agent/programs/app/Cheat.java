package app;

/** Writes a field through the offset of another, which is the kind of access that no agent can see. */
public class Cheat {

  static class Twin {

    Object only;
  }

  Shape only = new Shapes.Circle();

  String show() {
    return only.name();
  }

  public static void main(String[] args) throws Exception {
    Cheat cheat = new Cheat();
    Shape square = new Shapes.Square();
    Shapes.heat(cheat::show);
    Tricks.unsafe().putObject(cheat, Tricks.unsafe().objectFieldOffset(Twin.class.getDeclaredField("only")), square);
    System.out.println(cheat.show());
  }
}
