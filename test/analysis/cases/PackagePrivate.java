package home;

// JVMS 5.4.5.
public class PackagePrivate {
  public static class Base { void run() {} }
  public static class Opener extends Base { protected void run() {} }
  public static class Keeper extends Base { void run() {} }
  static class Returned extends abroad.Abroad.Stranger { void run() {} }

  static void test() {
    ((Base) new abroad.Abroad.Stranger()).run(); // expect: monomorphic Base.run
    ((Base) new abroad.Abroad.Invited()).run(); // expect: monomorphic Invited.run
    ((Base) new abroad.Abroad.Shut()).run(); // expect: monomorphic Keeper.run
    ((Base) new Returned()).run(); // expect: monomorphic Returned.run
    abroad.Abroad.test(new Returned());
  }
}

// file: Abroad.java
package abroad;

import home.PackagePrivate.*;

public class Abroad {
  public static class Stranger extends Base { void run() {} }
  public static class Invited extends Opener { protected void run() {} }
  public static class Shut extends Keeper { public void run() {} }

  public static void test(Stranger stranger) {
    stranger.run(); // expect: monomorphic Stranger.run from hierarchy
  }
}
