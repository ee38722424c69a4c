package plugin;

public class Plain implements app.Shape {

  public String name() {
    return "plain";
  }
}
