// Figure 3.12: an object that holds nothing but an array of primitives.
class Window {
  byte[] bytes;
  Window(byte[] given) { bytes = given; }
  long stamp() {
    byte[] t = bytes;
    return t[0];
  }
}

class Packet {
  Window window;
  Packet(byte[] raw) {
    window = new Window(raw); // D
  }
}

class Main {
  public static void main(String[] args) {
    byte[] early = new byte[4]; // B1
    byte[] late = new byte[4]; // B2
    Packet first = new Packet(early); // V1
    Packet second = new Packet(late); // V2
    first.window.stamp();
  }
}
