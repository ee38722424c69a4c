import com.ibm.wala.classLoader.CallSiteReference;
import com.ibm.wala.classLoader.IClass;
import com.ibm.wala.classLoader.IMethod;
import com.ibm.wala.demandpa.alg.ContextSensitiveStateMachine;
import com.ibm.wala.demandpa.alg.DemandRefinementPointsTo;
import com.ibm.wala.demandpa.alg.DemandRefinementPointsTo.PointsToResult;
import com.ibm.wala.demandpa.alg.refinepolicy.NeverRefineCGPolicy;
import com.ibm.wala.demandpa.alg.refinepolicy.NeverRefineFieldsPolicy;
import com.ibm.wala.demandpa.alg.refinepolicy.SinglePassRefinementPolicy;
import com.ibm.wala.demandpa.alg.refinepolicy.TunedRefinementPolicy;
import com.ibm.wala.demandpa.alg.statemachine.DummyStateMachine;
import com.ibm.wala.demandpa.util.SimpleMemoryAccessMap;
import com.ibm.wala.ipa.callgraph.AnalysisOptions;
import com.ibm.wala.ipa.callgraph.CGNode;
import com.ibm.wala.ipa.callgraph.CallGraph;
import com.ibm.wala.ipa.callgraph.propagation.HeapModel;
import com.ibm.wala.ipa.callgraph.propagation.InstanceKey;
import com.ibm.wala.ipa.callgraph.propagation.PointerKey;
import com.ibm.wala.ipa.cha.IClassHierarchy;
import com.ibm.wala.ssa.SSAAbstractInvokeInstruction;
import com.ibm.wala.util.debug.UnimplementedError;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Asks WALA's DemandRefinementPointsTo whether a call has one target. */
final class WalaDemand {
  private static final int FIELD_BASED_NODES = 50;

  private final IClassHierarchy hierarchy;
  private final DemandRefinementPointsTo analysis;
  /** WALA's predicates see one object at a time, so this keeps the targets that the present pass has shown. */
  private final Set<IMethod> seen = new HashSet<>();

  private int failures;

  WalaDemand(CallGraph graph, HeapModel heap, AnalysisOptions options, boolean isTuned) {
    hierarchy = graph.getClassHierarchy();
    analysis =
        DemandRefinementPointsTo.makeWithDefaultFlowGraph(
            graph,
            heap,
            new SimpleMemoryAccessMap(graph, heap, false),
            hierarchy,
            options,
            isTuned ? new ContextSensitiveStateMachine.Factory() : new DummyStateMachine.Factory<>());
    analysis.setRefinementPolicyFactory(
        isTuned
            ? () ->
                new TunedRefinementPolicy(hierarchy) {
                  @Override
                  public boolean nextPass() {
                    seen.clear();
                    return super.nextPass();
                  }
                }
            : new SinglePassRefinementPolicy.Factory(
                new NeverRefineFieldsPolicy(), new NeverRefineCGPolicy(), FIELD_BASED_NODES));
  }

  /** Only the queries are timed. A method can have several nodes, and its verdict is the union of theirs. */
  void ask(List<CGNode> nodes, Sites.Site site, Report report) {
    Set<String> targets = new TreeSet<>();
    boolean isProved = true;
    long nanos = 0;
    for (CGNode node : nodes) {
      CallSiteReference call = WalaDriver.callAt(node, site);
      if (call == null) return;
      IClass declared = hierarchy.lookupClass(call.getDeclaredTarget().getDeclaringClass());
      for (SSAAbstractInvokeInstruction invoke : node.getIR().getCalls(call)) {
        PointerKey receiver = analysis.getHeapModel().getPointerKeyForLocal(node, invoke.getReceiver());
        long startedAt = System.nanoTime();
        isProved &= hasOneTarget(receiver, declared, call);
        nanos += System.nanoTime() - startedAt;
        for (IMethod target : seen) targets.add(WalaDriver.nameOf(target));
      }
    }
    report.answered();
    report.verdict(site.name(), isProved ? targets : null, nanos / 1000.0);
    report.count("failedQueries", failures);
  }

  /** A query that runs out of budget returns an empty set, so only its result tells. */
  private boolean hasOneTarget(PointerKey receiver, IClass declared, CallSiteReference call) {
    seen.clear();
    try {
      return analysis.getPointsTo(receiver, object -> addsNoSecondTarget(object, declared, call)).fst
          == PointsToResult.SUCCESS;
    } catch (RuntimeException | UnimplementedError | AssertionError error) {
      if (failures < 5) error.printStackTrace();
      failures++;
      return false;
    }
  }

  private boolean addsNoSecondTarget(InstanceKey object, IClass declared, CallSiteReference call) {
    IClass type = object.getConcreteType();
    if (declared != null && !hierarchy.isAssignableFrom(declared, type)) return true;
    IMethod target = hierarchy.resolveMethod(type, call.getDeclaredTarget().getSelector());
    if (target != null) seen.add(target);
    return seen.size() <= 1;
  }
}
