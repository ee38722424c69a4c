package app;

/** Under another loader this is another run-time package, so it overrides nothing. */
public class Stranger extends Tricks.Base {

  @Override
  String step() {
    return "stranger";
  }
}
