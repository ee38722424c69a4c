import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import pascal.taie.Main;
import pascal.taie.World;
import pascal.taie.analysis.graph.callgraph.CallGraph;
import pascal.taie.analysis.graph.callgraph.CallKind;
import pascal.taie.analysis.pta.PointerAnalysis;
import pascal.taie.analysis.pta.PointerAnalysisResult;
import pascal.taie.ir.stmt.Cast;
import pascal.taie.ir.stmt.Invoke;
import pascal.taie.ir.stmt.Stmt;
import pascal.taie.language.classes.JMethod;
import pascal.taie.language.type.ArrayType;
import pascal.taie.language.type.ReferenceType;
import pascal.taie.language.type.Type;

/** TaieDriver SITES CLASS_PATH MAIN REFLECTION_LOG PTA_OPTIONS */
public final class TaieDriver {
  private static final Map<String, String> PRIMITIVES =
      Map.of(
          "void", "V", "boolean", "Z", "byte", "B", "char", "C", "short", "S", "int", "I", "long", "J", "float", "F",
          "double", "D");

  public static void main(String[] args) throws Exception {
    Map<String, List<Sites.Site>> sites = Sites.read(args[0]);
    Main.main("-pp", "-ap", "-cp", args[1], "-m", args[2], "-a", "pta=reflection-log:" + args[3] + ";" + args[4]);

    Report report = new Report();
    report.answered();
    PointerAnalysisResult result = World.get().getResult(PointerAnalysis.ID);
    CallGraph<Invoke, JMethod> graph = result.getCallGraph();
    Map<String, JMethod> reachable = new HashMap<>();
    for (JMethod method : graph) reachable.put(nameOf(method), method);
    for (String name : sites.keySet()) {
      if (!reachable.containsKey(name)) continue;
      List<Invoke> calls = virtualCallsOf(reachable.get(name));
      for (Sites.Site site : sites.get(name)) {
        Invoke call = site.among(calls, each -> each.getMethodRef().getName());
        report.verdict(site.name(), call == null ? null : targetsOf(graph, call));
      }
    }
    long polymorphicCalls = 0;
    long castsThatMayFail = 0;
    for (JMethod method : graph) {
      for (Invoke call : virtualCallsOf(method)) if (graph.getCalleesOf(call).size() > 1) polymorphicCalls++;
      for (Stmt each : method.getIR()) if (each instanceof Cast cast && mayFail(result, cast)) castsThatMayFail++;
    }
    report.count("reachableMethods", reachable.size());
    report.count("callEdges", graph.getNumberOfEdges());
    report.count("polymorphicCalls", polymorphicCalls);
    report.count("castsThatMayFail", castsThatMayFail);
    report.finish(result);
  }

  private static boolean mayFail(PointerAnalysisResult result, Cast cast) {
    Type type = cast.getRValue().getCastType();
    return type instanceof ReferenceType
        && result.getPointsToSet(cast.getRValue().getValue()).stream()
            .anyMatch(object -> !World.get().getTypeSystem().isSubtype(type, object.getType()));
  }

  private static List<Invoke> virtualCallsOf(JMethod method) {
    return method.getIR().invokes(false).filter(call -> call.isVirtual() || call.isInterface()).toList();
  }

  /** The other edges that Tai-e's models add, as for reflection, lead past the call's own target. */
  private static Set<String> targetsOf(CallGraph<Invoke, JMethod> graph, Invoke call) {
    Set<String> targets = new TreeSet<>();
    for (var edge : graph.edgesOutOf(call).toList()) {
      if (edge.getKind() != CallKind.OTHER) targets.add(nameOf(edge.getCallee()));
      else if (edge.getInfo().contains("Lambda")) targets.add(Report.lambda(nameOf(edge.getCallee())));
    }
    return targets;
  }

  private static String nameOf(JMethod method) {
    StringBuilder name = new StringBuilder(method.getDeclaringClass().getName() + "." + method.getName() + "(");
    for (Type parameter : method.getParamTypes()) name.append(descriptorOf(parameter));
    return name + ")" + descriptorOf(method.getReturnType());
  }

  private static String descriptorOf(Type type) {
    if (type instanceof ArrayType array) return "[" + descriptorOf(array.elementType());
    return PRIMITIVES.getOrDefault(type.getName(), "L" + type.getName().replace('.', '/') + ";");
  }
}
