import com.ibm.wala.classLoader.BinaryDirectoryTreeModule;
import com.ibm.wala.classLoader.CallSiteReference;
import com.ibm.wala.classLoader.IMethod;
import com.ibm.wala.classLoader.Language;
import com.ibm.wala.core.util.config.AnalysisScopeReader;
import com.ibm.wala.ipa.callgraph.AnalysisCacheImpl;
import com.ibm.wala.ipa.callgraph.AnalysisOptions;
import com.ibm.wala.ipa.callgraph.AnalysisScope;
import com.ibm.wala.ipa.callgraph.CGNode;
import com.ibm.wala.ipa.callgraph.CallGraph;
import com.ibm.wala.ipa.callgraph.IAnalysisCacheView;
import com.ibm.wala.ipa.callgraph.impl.DefaultEntrypoint;
import com.ibm.wala.ipa.callgraph.impl.Util;
import com.ibm.wala.ipa.callgraph.propagation.HeapModel;
import com.ibm.wala.ipa.callgraph.propagation.SSAPropagationCallGraphBuilder;
import com.ibm.wala.ipa.cha.ClassHierarchyFactory;
import com.ibm.wala.ipa.cha.IClassHierarchy;
import com.ibm.wala.ipa.summaries.LambdaSummaryClass;
import com.ibm.wala.types.ClassLoaderReference;
import com.ibm.wala.types.MethodReference;
import com.ibm.wala.util.config.PatternsFilter;
import java.io.File;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** WalaDriver SITES CLASS_PATH MAIN REFLECTION_LOG (0-1-cfa | field-based | tuned) */
public final class WalaDriver {
  public static void main(String[] args) throws Exception {
    Map<String, List<Sites.Site>> sites = Sites.read(args[0]);
    String main = "L" + args[2].replace('.', '/');
    String mode = args[4];
    AnalysisScope scope = AnalysisScopeReader.instance.makePrimordialScope(null);
    // WALA's own reader of class paths fails on a manifest that names an absent jar.
    for (String path : args[1].split(File.pathSeparator)) {
      File file = new File(path);
      if (file.isDirectory()) scope.addToScope(ClassLoaderReference.Application, new BinaryDirectoryTreeModule(file));
      else scope.addToScope(ClassLoaderReference.Application, new JarFile(file));
    }
    scope.setExclusions(exclusionsFor(main.substring(1)));
    IClassHierarchy hierarchy = ClassHierarchyFactory.make(scope);
    MethodReference entry =
        MethodReference.findOrCreate(ClassLoaderReference.Application, main, "main", "([Ljava/lang/String;)V");
    AnalysisOptions options = new AnalysisOptions(scope, List.of(new DefaultEntrypoint(entry, hierarchy)));
    options.setReflectionOptions(AnalysisOptions.ReflectionOptions.NONE);
    IAnalysisCacheView cache = new AnalysisCacheImpl();
    boolean isWhole = mode.equals("0-1-cfa");
    SSAPropagationCallGraphBuilder builder =
        isWhole
            ? Util.makeZeroOneCFABuilder(Language.JAVA, options, cache, hierarchy)
            : Util.makeZeroCFABuilder(Language.JAVA, options, cache, hierarchy);
    options.setSelector(new WalaReflection(options.getMethodTargetSelector(), hierarchy, args[3]));
    CallGraph graph = builder.makeCallGraph(options, null);

    Report report = new Report();
    WalaDemand demand = null;
    if (isWhole) {
      report.answered();
    } else {
      HeapModel heap = Util.makeVanillaZeroOneCFABuilder(Language.JAVA, options, cache, hierarchy);
      demand = new WalaDemand(graph, heap, options, mode.equals("tuned"));
    }
    Map<String, List<CGNode>> nodes = new HashMap<>();
    Set<IMethod> reachable = new HashSet<>();
    for (CGNode node : graph) {
      reachable.add(node.getMethod());
      String name = nameOf(node.getMethod());
      if (sites.containsKey(name)) nodes.computeIfAbsent(name, key -> new ArrayList<>()).add(node);
    }
    for (String method : sites.keySet()) {
      if (!nodes.containsKey(method)) continue;
      for (Sites.Site site : sites.get(method)) {
        if (isWhole) report.verdict(site.name(), targetsIn(graph, nodes.get(method), site));
        else demand.ask(nodes.get(method), site, report);
      }
    }
    report.count("reachableMethods", reachable.size());
    report.finish(isWhole ? builder : demand);
  }

  /** The exclusions that come with WALA, but for those that would take out a program or the XML types it extends. */
  private static PatternsFilter exclusionsFor(String main) throws Exception {
    try (InputStream usual = Util.class.getResourceAsStream("/Java60RegressionExclusions.txt")) {
      Stream<String> patterns = new String(usual.readAllBytes()).lines();
      return new PatternsFilter(patterns.filter(pattern -> !main.matches(pattern) && !pattern.startsWith("org/")));
    }
  }

  private static Set<String> targetsIn(CallGraph graph, List<CGNode> nodes, Sites.Site site) {
    Set<String> targets = new TreeSet<>();
    for (CGNode node : nodes) {
      CallSiteReference call = callAt(node, site);
      if (call == null) continue;
      for (CGNode target : graph.getPossibleTargets(node, call)) targets.add(nameOf(target.getMethod()));
    }
    return targets;
  }

  /** Null if WALA has dropped the call as dead code. */
  static CallSiteReference callAt(CGNode node, Sites.Site site) {
    if (node.getIR() == null) return null;
    for (var calls = node.getIR().iterateCallSites(); calls.hasNext(); ) {
      CallSiteReference call = calls.next();
      if (call.getProgramCounter() == site.offset()) return call;
    }
    return null;
  }

  static String nameOf(IMethod method) {
    if (method.getDeclaringClass() instanceof LambdaSummaryClass) return Report.lambda(method.getSignature());
    return method.getSignature();
  }
}
