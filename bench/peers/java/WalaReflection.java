import com.ibm.wala.classLoader.CallSiteReference;
import com.ibm.wala.classLoader.IClass;
import com.ibm.wala.classLoader.IMethod;
import com.ibm.wala.classLoader.Language;
import com.ibm.wala.classLoader.NewSiteReference;
import com.ibm.wala.ipa.callgraph.CGNode;
import com.ibm.wala.ipa.callgraph.MethodTargetSelector;
import com.ibm.wala.ipa.cha.IClassHierarchy;
import com.ibm.wala.ipa.summaries.MethodSummary;
import com.ibm.wala.ipa.summaries.SummarizedMethod;
import com.ibm.wala.shrike.shrikeBT.IInvokeInstruction;
import com.ibm.wala.ssa.ConstantValue;
import com.ibm.wala.ssa.SSAInstructionFactory;
import com.ibm.wala.types.ClassLoaderReference;
import com.ibm.wala.types.MethodReference;
import com.ibm.wala.types.TypeReference;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** Gives WALA a TamiFlex log, which it cannot read itself: the logged calls of `newInstance` make the logged classes. */
final class WalaReflection implements MethodTargetSelector {
  private static final SSAInstructionFactory INSTRUCTIONS = Language.JAVA.instructionFactory();
  /** These must return something, or `newInstance` would have no receiver. */
  private static final Set<String> FINDERS = Set.of("forName", "loadClass", "getConstructor", "getDeclaredConstructor");

  private final MethodTargetSelector usual;
  private final Set<String> callers = new HashSet<>();
  private final Set<IMethod> constructors = new LinkedHashSet<>();
  private final Map<IMethod, IMethod> summaries = new HashMap<>();

  WalaReflection(MethodTargetSelector usual, IClassHierarchy hierarchy, String log) throws IOException {
    this.usual = usual;
    for (String line : Files.readAllLines(Path.of(log))) {
      String[] cells = line.split(";");
      callers.add(cells[2]);
      String name = "L" + cells[1].replaceAll("^<|:.*", "").replace('.', '/');
      int arity = cells[1].matches(".*\\(.+\\)>") ? cells[1].split(",").length : 0;
      IClass type = hierarchy.lookupClass(TypeReference.findOrCreate(ClassLoaderReference.Application, name));
      if (type == null) continue;
      for (IMethod method : type.getDeclaredMethods()) {
        if (method.isInit() && method.getNumberOfParameters() == arity + 1) constructors.add(method);
      }
    }
  }

  @Override
  public IMethod getCalleeTarget(CGNode caller, CallSiteReference site, IClass receiver) {
    IMethod target = usual.getCalleeTarget(caller, site, receiver);
    if (target == null || !target.getDeclaringClass().getName().toString().startsWith("Ljava/lang/")) return target;
    String name = target.getName().toString();
    if (FINDERS.contains(name)) return summaries.computeIfAbsent(target, this::finder);
    String from = caller.getMethod().getSignature();
    boolean isLogged = name.equals("newInstance") && callers.contains(from.substring(0, from.indexOf('(')));
    return isLogged && !target.isStatic() ? summaries.computeIfAbsent(target, this::maker) : target;
  }

  private IMethod finder(IMethod method) {
    MethodSummary summary = new MethodSummary(method.getReference());
    summary.setStatic(method.isStatic());
    int found = method.getNumberOfParameters() + 1;
    allocate(summary, method.getReturnType(), found);
    summary.addStatement(INSTRUCTIONS.ReturnInstruction(1, found, false));
    return new SummarizedMethod(method.getReference(), summary, method.getDeclaringClass());
  }

  /** Values 1 and 2 are the receiver and, for a `Constructor`, the array of arguments. */
  private IMethod maker(IMethod method) {
    MethodSummary summary = new MethodSummary(method.getReference());
    int index = 3;
    int argument = 4;
    summary.addConstant(index, new ConstantValue(0));
    if (method.getNumberOfParameters() == 1) summary.addConstant(argument, new ConstantValue(null));
    else summary.addStatement(INSTRUCTIONS.ArrayLoadInstruction(0, argument, 2, index, TypeReference.JavaLangObject));
    int value = argument;
    for (IMethod constructor : constructors) {
      int[] arguments = new int[constructor.getNumberOfParameters()];
      Arrays.fill(arguments, argument);
      arguments[0] = ++value;
      allocate(summary, constructor.getDeclaringClass().getReference(), arguments[0]);
      int at = summary.getNumberOfStatements();
      MethodReference callee = constructor.getReference();
      CallSiteReference call = CallSiteReference.make(at, callee, IInvokeInstruction.Dispatch.SPECIAL);
      summary.addStatement(INSTRUCTIONS.InvokeInstruction(at, arguments, ++value, call, null));
      summary.addStatement(INSTRUCTIONS.ReturnInstruction(at + 1, arguments[0], false));
    }
    return new SummarizedMethod(method.getReference(), summary, method.getDeclaringClass());
  }

  private static void allocate(MethodSummary summary, TypeReference type, int value) {
    int at = summary.getNumberOfStatements();
    summary.addStatement(INSTRUCTIONS.NewInstruction(at, value, NewSiteReference.make(at, type)));
  }
}
