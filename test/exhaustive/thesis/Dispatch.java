// Figure 5.1: where an argument goes depends on the receiver that comes with it.
class Parcel { Object content; }
class Item {}

class Opener {
  void take(Parcel p) { Object v = p.content; return; }
}
class Keeper extends Opener {
  void take(Parcel q) {}
}
class Absent extends Opener {
  void take(Parcel r) {}
}

class Main {
  static void send(Opener x, Item o) {
    Parcel d = new Parcel(); // D1
    d.content = o;
    Object content = d.content;
    x.take(d); // c3
  }

  public static void main(String[] args) {
    Item o1 = new Item(); // O1
    Item o2 = new Item(); // O2
    Opener a = new Opener(); // A1
    Keeper b = new Keeper(); // B1
    send(a, o1); // c1
    send(b, o2); // c2
  }
}
