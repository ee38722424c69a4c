package app;

// These are in the application's package and not on its class path, so only a loader or a lookup can bring them.

class Defined implements Tricks.ByLookup {

  public String name() {
    return "defined";
  }
}

class Unnamed implements Tricks.ByHiddenClass {

  public String name() {
    return "hidden";
  }
}

class Early implements Meddler.Secret {

  public String name() {
    return "early";
  }
}
