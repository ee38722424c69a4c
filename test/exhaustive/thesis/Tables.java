// Figure 3.2, with n = 2: two hash tables that are local to one method.
class Pair {
  Object key, value;
  Pair(Object p, Object q) { key = p; value = q; }
}

class Table {
  Pair[] rows;
  Table() {
    Pair[] t = new Pair[8]; // ROWS
    rows = t;
  }
  void put(Object k, Object v) {
    int row = k.hashCode();
    Pair e = new Pair(k, v); // E
    Pair[] t = rows;
    t[row] = e;
  }
  Object get(Object k) {
    int row = k.hashCode();
    Pair[] t = rows;
    Pair e = t[row];
    Object r = e.value;
    return r;
  }
}

class Client {
  void work(Object k) {
    Table map1 = new Table(); // M1
    Table map2 = new Table(); // M2
    Object v1 = new Object(); // O1
    Object v2 = new Object(); // O2
    map1.put(k, v1);
    map2.put(k, v2);
    Object w1 = map1.get(k);
    Object w2 = map2.get(k);
    return;
  }
}

class Main {
  public static void main(String[] args) {
    Object k = new Object(); // O
    Client a1 = new Client(); // A1
    Client a2 = new Client(); // A2
    a1.work(k);
    a2.work(k);
  }
}
