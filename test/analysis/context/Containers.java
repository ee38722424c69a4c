package containers;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;

class Containers {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static class Stack {
    private Object[] items = new Object[8];
    private int size;

    void push(Object item) {
      items[size++] = item;
    }

    Object pop() {
      return items[--size];
    }
  }

  static Stack newStack() {
    return new Stack();
  }

  static void stacks() {
    Stack round = newStack();
    Stack angular = newStack();
    round.push(new Circle());
    angular.push(new Square());
    ((Shape) round.pop()).draw(); // expect: draw: monomorphic Circle.draw from context
    ((Shape) angular.pop()).draw(); // expect: draw: monomorphic Square.draw from context
    round.size = angular.size; // expect: no-alias from context
  }

  static void moved() {
    Stack from = newStack();
    Stack to = newStack();
    from.push(new Circle());
    to.push(new Square());
    to.push(from.pop());
    ((Shape) to.pop()).draw(); // expect: draw: polymorphic
  }

  static native void give(Object object);

  static native Stack take();

  static void escaped() {
    Stack stack = newStack();
    stack.push(new Circle());
    give(stack);
    take().push(new Square());
    ((Shape) stack.pop()).draw(); // expect: draw: includes Square.draw
  }

  static void arrayLists() {
    List<Shape> round = new ArrayList<>();
    List<Shape> angular = new ArrayList<>();
    round.add(new Circle());
    angular.add(new Square());
    round.get(0).draw(); // expect: draw: monomorphic Circle.draw from context
    for (Shape shape : angular)
      shape.draw(); // expect: monomorphic Square.draw from context
  }

  static void copiedList() {
    List<Shape> first = new ArrayList<>();
    List<Shape> second = new ArrayList<>();
    first.add(new Circle());
    second.add(new Square());
    second.addAll(first);
    second.get(0).draw(); // expect: draw: includes Circle.draw, Square.draw
  }

  static void linkedLists() {
    LinkedList<Shape> round = new LinkedList<>();
    LinkedList<Shape> angular = new LinkedList<>();
    round.add(new Circle());
    angular.add(new Square());
    round.getFirst().draw(); // expect: draw: monomorphic Circle.draw from context
  }

  static void views() {
    Map<String, Shape> map = new LinkedHashMap<>();
    map.keySet().clear(); // expect: clear: monomorphic LinkedKeySet.clear from context
  }
}
