package devirt.source;

import com.sun.source.tree.*;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import devirt.source.Constants.Truth;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.lang.model.element.*;

/** Walks the declarations and statements of one attributed file, in the order in which their code is laid out. */
final class Outliner extends Expressions {
  private static final Pattern COMMENT = Pattern.compile("(?s)/\\*.*?\\*/|//[^\\r\\n]*");

  private final String text;
  private int classId;

  Outliner(JavacTask task, CompilationUnitTree unit) throws IOException {
    super(task, unit);
    text = unit.getSourceFile().getCharContent(true).toString();
  }

  Json outline() {
    window = new Lines(1, 1);
    scan(unit, null);
    return new Json().with("classes", classes).with("regions", regions).with("events", events)
        .with("expressions", expressions).with("locals", locals);
  }

  @Override
  public Integer visitCompilationUnit(CompilationUnitTree tree, Void nothing) {
    return scan(tree.getTypeDecls(), null);
  }

  @Override
  public Integer scan(Tree tree, Void nothing) {
    if (tree == null || tree instanceof AnnotationTree || isCaseConstant(tree)) return null;
    // The kinds that Java 17 lacks are known by name.
    if (tree.getKind().name().equals("DECONSTRUCTION_PATTERN")) region.json().with("hasRecordPatterns", true);
    Tree parent = getCurrentPath() == null ? null : getCurrentPath().getLeaf();
    if (tree instanceof StatementTree && hasLinesOfItsOwn(tree, parent)) {
      within(linesOf(tree, tree), () -> super.scan(tree, null));
      return null;
    }
    Integer id = super.scan(tree, null);
    boolean isResult = parent instanceof CaseTree arm && arm.getBody() == tree;
    if (isResult && tree instanceof ExpressionTree value) yielded(value, id);
    return id;
  }

  /** ecj puts an enum's constant on the line of any comment before it. */
  private boolean hasLinesOfItsOwn(Tree statement, Tree parent) {
    if (statement instanceof ClassTree || parent instanceof BindingPatternTree) return false;
    return !isEnumConstant(child(statement));
  }

  private boolean isCaseConstant(Tree tree) {
    if (tree.getKind().name().equals("CONSTANT_CASE_LABEL")) return true;
    TreePath parent = getCurrentPath();
    return parent != null && parent.getLeaf() instanceof CaseTree arm && arm.getExpressions().contains(tree);
  }

  @Override
  public Integer visitClass(ClassTree tree, Void nothing) {
    if (!(trees.getElement(getCurrentPath()) instanceof TypeElement type)) return null;
    if (names.descriptorOf(type.asType()) == null) return null;
    Lines lines = type.getNestingKind() == NestingKind.ANONYMOUS ? window : linesOf(tree, tree);
    int outerId = classId;
    classId = classes.size();
    Region instance = newRegion("instance", type, lines);
    Region statics = newRegion("static", type, lines);
    for (Region initialisers : List.of(instance, statics)) initialisers.json().with("class", classId);
    boolean isInner = type.getNestingKind() != NestingKind.TOP_LEVEL && !isStatic(type);
    classes.add(new Json().with("name", names.of(type)).with("kind", type.getKind().name().toLowerCase(Locale.ROOT))
        .with("hasHiddenParameters", isInner || type.getKind() == ElementKind.ENUM)
        .with("initialisers", instance.id()));
    for (Tree member : tree.getMembers()) {
      Element element = member instanceof VariableTree ? trees.getElement(child(member)) : null;
      boolean isStatic = member instanceof BlockTree block ? block.isStatic() : element != null && isStatic(element);
      inside(isStatic ? statics : instance, lines, () -> scan(member, null));
    }
    classId = outerId;
    return null;
  }

  @Override
  public Integer visitMethod(MethodTree tree, Void nothing) {
    if (tree.getBody() == null) return null;
    if (!(trees.getElement(getCurrentPath()) instanceof ExecutableElement method)) return null;
    boolean isConstructor = method.getKind() == ElementKind.CONSTRUCTOR;
    Lines lines = linesOf(tree, tree);
    Region own = newRegion(isConstructor ? "constructor" : "method", region.owner(), lines);
    inside(own, lines, () -> {
      List<String> types = new ArrayList<>();
      for (VariableElement parameter : method.getParameters()) types.add(names.descriptorOf(parameter.asType()));
      String result = names.descriptorOf(method.getReturnType());
      if (result == null || types.contains(null)) unresolved();
      own.json().with("class", classId).with("name", method.getSimpleName().toString())
          .with("descriptor", "(" + String.join("", types) + ")" + result).with("isImplicit", end(tree) < 0);
      parameters(tree.getParameters());
      scan(tree.getBody(), null);
    });
    return null;
  }

  @Override
  public Integer visitVariable(VariableTree tree, Void nothing) {
    if (!(trees.getElement(getCurrentPath()) instanceof VariableElement variable)) return unresolved();
    ExpressionTree initialiser = tree.getInitializer();
    Local local = variable.getKind().isField() ? null : declare(variable);
    Integer value = initialiser == null ? null : converted(initialiser, scan(initialiser, null));
    boolean isConstant = variable.getConstantValue() != null;
    if (local == null) {
      boolean isStored = initialiser != null && !(isConstant && isStatic(variable));
      if (isStored) access("put", getCurrentPath(), variable, null, value);
      return null;
    }
    Tree parent = getCurrentPath().getParentPath().getLeaf();
    boolean isStatement = parent instanceof BlockTree || parent instanceof CaseTree || parent instanceof ForLoopTree;
    if (initialiser != null || !isStatement) local.assigned.add(value == null ? NONE : value);
    local.json.with("initialiser", value);
    long name = namePosition(tree);
    Json term = isConstant ? made("string") : term("local", local.id);
    expression(name, name + tree.getName().length(), variable.asType(), List.of(term));
    return null;
  }

  /** The API does not say where a variable's name is. It is the last such word before any initialiser. */
  private long namePosition(VariableTree tree) {
    String name = tree.getName().toString();
    int start = (int) start(tree);
    int end = (int) (tree.getInitializer() == null ? end(tree) : start(tree.getInitializer()));
    if (name.isEmpty() || start < 0 || end <= start) return NONE;
    String head = COMMENT.matcher(text.substring(start, end))
        .replaceAll(comment -> " ".repeat(comment.group().length()));
    for (int at = head.lastIndexOf(name); at >= 0; at = head.lastIndexOf(name, at - 1)) {
      int after = at + name.length();
      boolean isWord = (at == 0 || !Character.isJavaIdentifierPart(head.charAt(at - 1)))
          && (after == head.length() || !Character.isJavaIdentifierPart(head.charAt(after)));
      if (isWord) return start + at;
    }
    return NONE;
  }

  @Override
  public Integer visitIf(IfTree tree, Void nothing) {
    within(linesOf(tree, tree.getCondition()), () -> scan(tree.getCondition(), null));
    Truth truth = constants.truthOf(getCurrentPath(), tree.getCondition());
    when(truth, () -> scan(tree.getThenStatement(), null));
    when(truth.not(), () -> scan(tree.getElseStatement(), null));
    // The language lets code follow `if (true) return;`, and a compiler leaves it out.
    if (truth != Truth.VARIES && constants.mayEndAbruptly(getCurrentPath().getParentPath(), tree)) {
      compiled = compiled.and(Truth.UNKNOWN);
    }
    return null;
  }

  @Override
  public Integer visitWhileLoop(WhileLoopTree tree, Void nothing) {
    return loop(tree, tree.getCondition(), tree.getStatement(), List.of());
  }

  @Override
  public Integer visitForLoop(ForLoopTree tree, Void nothing) {
    scan(tree.getInitializer(), null);
    return loop(tree, tree.getCondition(), tree.getStatement(), tree.getUpdate());
  }

  private Integer loop(Tree tree, ExpressionTree condition, StatementTree body, List<? extends Tree> update) {
    Lines header = condition == null ? window : linesOf(tree, condition);
    List<Object> test = collect(() -> within(header, () -> scan(condition, null)));
    List<Object> rest = collect(() -> when(constants.truthOf(getCurrentPath(), condition), () -> {
      scan(body, null);
      after(body, () -> scan(update, null));
    }));
    // A compiler lays out all loops alike, except that ecj has another way for those that never go round.
    if (constants.mayEndAbruptly(getCurrentPath(), body)) {
      steps.add(new Json().with("apart", test));
      steps.addAll(rest);
    } else {
      steps.add(new Json().with("condition", test).with("body", rest));
    }
    return null;
  }

  @Override
  public Integer visitDoWhileLoop(DoWhileLoopTree tree, Void nothing) {
    scan(tree.getStatement(), null);
    after(tree.getStatement(), () -> scan(tree.getCondition(), null));
    return null;
  }

  private void after(StatementTree body, Runnable work) {
    when(constants.mayEndAbruptly(getCurrentPath(), body) ? Truth.UNKNOWN : Truth.VARIES, work);
  }

  @Override
  public Integer visitEnhancedForLoop(EnhancedForLoopTree tree, Void nothing) {
    within(linesOf(tree, tree.getExpression()), () -> scan(tree.getExpression(), null));
    scan(tree.getVariable(), null);
    scan(tree.getStatement(), null);
    return null;
  }

  @Override
  public Integer visitAssert(AssertTree tree, Void nothing) {
    scan(tree.getCondition(), null);
    when(constants.truthOf(getCurrentPath(), tree.getCondition()).not(), () -> scan(tree.getDetail(), null));
    return null;
  }

  @Override
  public Integer visitTry(TryTree tree, Void nothing) {
    int before = steps.size();
    scan(tree.getResources(), null);
    scan(tree.getBlock(), null);
    // A block without code gets no handlers.
    boolean hasEvents = steps.subList(before, steps.size()).stream().anyMatch(Integer.class::isInstance);
    boolean hasCode = !tree.getResources().isEmpty() || (hasEvents && compiled == Truth.ALWAYS);
    when(hasCode ? Truth.VARIES : Truth.UNKNOWN, () -> scan(tree.getCatches(), null));
    steps.add(new Json().with("apart", collect(() -> scan(tree.getFinallyBlock(), null))));
    return null;
  }
}
