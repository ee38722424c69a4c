package standardstreams;

import java.io.*;

public class StandardStreams {
  static class Quiet extends PrintStream {
    Quiet() { super(OutputStream.nullOutputStream()); }
    public void println(String line) {}
  }

  static final PrintStream LOG = new PrintStream(OutputStream.nullOutputStream());

  static void print() {
    System.setOut(new Quiet());
    System.out.println("out"); // expect: includes Quiet.println
    System.err.println("err"); // expect: monomorphic PrintStream.println from regular
    LOG.println("log"); // expect: monomorphic PrintStream.println from regular
  }
}
