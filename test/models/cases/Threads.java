package threads;

public class Threads {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static class Worker extends Thread {
    public void run() { work(); } // expect: includes Worker.work, Helper.work
    void idle() { work(); } // expect: unreached
    void work() {}
  }
  static class Helper extends Worker { void work() {} }

  static class Failure extends RuntimeException { void report() {} }
  static class Fatal extends Failure { void report() {} }

  static void start() {
    new Worker().start();
    new Helper().start();
    Shape shape = new Circle();
    Thread thread = new Thread(() -> {
      shape.draw(); // expect: draw: monomorphic Circle.draw from regular
      throw new Failure();
    });
    thread.setUncaughtExceptionHandler((from, thrown) -> {
      ((Failure) thrown).report(); // expect: includes Failure.report
    });
    thread.start();
  }

  static void current() {
    ((Worker) Thread.currentThread()).work(); // expect: work: includes Worker.work, Helper.work
  }
}
