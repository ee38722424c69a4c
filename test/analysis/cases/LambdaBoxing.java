package boxing;

class LambdaBoxing {
  interface Source<T> { T get(); }
  interface OfLong { void take(long value); }
  interface Sink<T> { void take(T value); }

  static int count() { return 1; }

  static void boxesTheResult() {
    Source<Object> source = LambdaBoxing::count;
    source.get().toString(); // expect: toString: monomorphic Integer.toString from regular
  }

  static void show(Object value) {
    value.toString(); // expect: monomorphic Long.toString from regular
  }

  static void boxesAnArgument() {
    OfLong sink = LambdaBoxing::show;
    sink.take(1);
  }

  static void widened(double number) {}

  static void unboxesAnArgument() {
    Sink<Integer> sink = LambdaBoxing::widened; // label: sink
    sink.take(1); // expect: monomorphic LambdaBoxing.widened@sink
  }
}
