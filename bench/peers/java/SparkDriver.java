import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import soot.AbstractJasminClass;
import soot.PackManager;
import soot.Scene;
import soot.SootClass;
import soot.SootMethod;
import soot.Unit;
import soot.jimple.InterfaceInvokeExpr;
import soot.jimple.Stmt;
import soot.jimple.VirtualInvokeExpr;
import soot.jimple.toolkits.callgraph.Edge;
import soot.options.Options;

/** SparkDriver SITES CLASS_PATH MAIN REFLECTION_LOG */
public final class SparkDriver {
  public static void main(String[] args) throws Exception {
    Map<String, List<Sites.Site>> sites = Sites.read(args[0]);
    Options options = Options.v();
    options.set_soot_classpath("VIRTUAL_FS_FOR_JDK" + File.pathSeparator + args[1]);
    options.set_whole_program(true);
    options.set_allow_phantom_refs(true);
    options.set_src_prec(Options.src_prec_only_class);
    options.set_output_format(Options.output_format_none);
    options.set_keep_line_number(true);
    options.set_main_class(args[2]);
    options.setPhaseOption("cg", "reflection-log:" + args[3]);
    options.setPhaseOption("cg.spark", "on");
    Scene scene = Scene.v();
    SootClass main = scene.forceResolve(args[2], SootClass.BODIES);
    main.setApplicationClass();
    scene.loadNecessaryClasses();
    scene.setMainClass(main);
    PackManager.v().getPack("cg").apply();

    Report report = new Report();
    report.answered();
    Map<String, SootMethod> reachable = new HashMap<>();
    scene.getReachableMethods().listener().forEachRemaining(each -> reachable.put(nameOf(each.method()), each.method()));
    for (String name : sites.keySet()) {
      SootMethod method = reachable.get(name);
      if (method == null || !method.hasActiveBody()) continue;
      List<Stmt> calls = virtualCallsOf(method);
      for (Sites.Site site : sites.get(name)) {
        Stmt call = site.among(calls, each -> each.getInvokeExpr().getMethodRef().getName());
        report.verdict(site.name(), call == null ? null : targetsOf(call));
      }
    }
    report.count("reachableMethods", reachable.size());
    report.finish(scene);
  }

  private static List<Stmt> virtualCallsOf(SootMethod method) {
    List<Stmt> calls = new ArrayList<>();
    for (Unit unit : method.getActiveBody().getUnits()) {
      Object call = ((Stmt) unit).containsInvokeExpr() ? ((Stmt) unit).getInvokeExpr() : null;
      if (call instanceof VirtualInvokeExpr || call instanceof InterfaceInvokeExpr) calls.add((Stmt) unit);
    }
    return calls;
  }

  private static Set<String> targetsOf(Stmt call) {
    Set<String> targets = new TreeSet<>();
    for (var edges = Scene.v().getCallGraph().edgesOutOf(call); edges.hasNext(); ) {
      Edge edge = edges.next();
      if (edge.isExplicit()) targets.add(nameOf(edge.tgt()));
    }
    return targets;
  }

  private static String nameOf(SootMethod method) {
    String owner = method.getDeclaringClass().getName();
    String name = owner + "." + method.getName() + AbstractJasminClass.jasminDescriptorOf(method.makeRef());
    // Soot makes a class for each lambda, and ends its name with two underscores and a number.
    return owner.matches(".*__\\d+") ? Report.lambda(name) : name;
  }
}
