package app;

public interface Shape {
  String name();
}
