// Figure 3.1: the four ways in which a value can enter a method and leave it again.
class Crate { Object content; }

class Relay {
  Object echo(Object given) { Object x = given; return x; }
  Crate pass(Crate given) { Crate x = given; return x; }
  void pack(Crate crate, Object item) { Crate x = crate; x.content = item; }
  Crate build() {
    Crate x = new Crate(); // BUILT
    return x;
  }
}

class Main {
  static void parameterToReturn() {
    Relay left = new Relay(), right = new Relay();
    Object one = new Object(); // A1
    Object two = new Object(); // A2
    Object out = left.echo(one);
    right.echo(two);
  }

  static void returnToParameter() {
    Relay left = new Relay(), right = new Relay();
    Crate first = new Crate(), second = new Crate();
    Crate firstAgain = left.pass(first), secondAgain = right.pass(second);
    firstAgain.content = new Object(); // B1
    secondAgain.content = new Object(); // B2
    Object out = first.content;
    return;
  }

  static void parameterToParameter() {
    Relay left = new Relay(), right = new Relay();
    Crate first = new Crate(), second = new Crate();
    left.pack(first, new Object()); // C1
    right.pack(second, new Object()); // C2
    Object out = first.content;
    return;
  }

  static void returnToReturn() {
    Relay left = new Relay(), right = new Relay();
    Crate first = left.build(), second = right.build();
    first.content = new Object(); // D1
    second.content = new Object(); // D2
    Object out = first.content;
    return;
  }

  public static void main(String[] args) {
    parameterToReturn();
    returnToParameter();
    parameterToParameter();
    returnToReturn();
  }
}
