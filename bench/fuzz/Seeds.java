import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Function;
import java.util.function.IntFunction;

// Small classes for the fuzzer to damage. Together they reach each kind of instruction, constant and model.

interface Shape {
  Object draw(Object on);

  default Shape self() {
    return this;
  }
}

class Circle implements Shape, Cloneable {

  static final String NAME = "circle";
  static Shape last;
  volatile Shape next;
  long size;

  public Object draw(Object on) {
    return next == null ? on : next.draw(this);
  }

  void link(Circle other) throws CloneNotSupportedException {
    other.next = last = (Shape) clone();
    size += other.size++;
    next.self().draw(NAME);
  }

  native Shape outside(Shape shape);
}

class Ring extends Circle {

  @Deprecated(since = "1")
  public Object draw(@Deprecated Object on) {
    synchronized (on) {
      return on instanceof Circle circle ? circle.draw(super.draw(on)) : new Circle().self();
    }
  }
}

record Pair(long id, Shape part) {
  static Object all(int n, Shape[][] grid) {
    try {
      switch (n) {
        case 1, 2, 3 -> grid = new Shape[n][n];
        default -> grid[0] = grid[1].clone();
      }
      switch (n) {
        case 1, 1000 -> grid[n][n] = new Ring();
      }
    } catch (RuntimeException error) {
      return error + "" + n;
    } finally {
      System.arraycopy(grid, 0, grid, 0, n);
    }
    return grid[0][0].draw(new Pair(n, grid[1][1]).part);
  }
}

class Lambdas {

  Object all(Shape shape) {
    IntFunction<Object> box = (IntFunction<Object> & Serializable) Long::valueOf;
    Function<Character, Object> unbox = Integer::toString;
    Shape bound = shape::draw, made = on -> new Ring();
    Function<Shape, Object> chosen = shape == null ? Shape::self : other -> other.draw(this);
    return chosen.apply(box == unbox ? bound : made).toString() + box.apply(1) + made.draw(bound);
  }
}

class Reflective {

  static final Class<?>[] TYPES = { Shape.class };

  static Object all(String name) throws Throwable {
    Class.forName("Circle").getDeclaredField("next").set(null, Ring.class.getConstructor().newInstance());
    AtomicReferenceFieldUpdater.newUpdater(Circle.class, Shape.class, "next");
    MethodHandles.lookup().findVirtual(Shape.class, "self", MethodType.methodType(Shape.class)).invoke(name);
    Circle.class.getMethod(name, TYPES);
    return ((Shape) Proxy.newProxyInstance(null, TYPES, (self, method, values) -> values[0])).draw(name);
  }
}
