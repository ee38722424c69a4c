// Figure 3.11: a helper object that nothing holds carries a value from a constructor's parameter to a field.
class Text {}

class Splitter {
  Text tail;
  Splitter(Text whole) { tail = whole; }
  Text tail() { return tail; }
}

class Address {
  Text path;
  Address(Text spelling) {
    Splitter splitter = new Splitter(spelling); // P
    path = splitter.tail();
  }
  Text path() { return path; }
}

class Main {
  public static void main(String[] args) {
    Text home = new Text(); // S1
    Text work = new Text(); // S2
    Address first = new Address(home), second = new Address(work);
    Text path = first.path();
    return;
  }
}
