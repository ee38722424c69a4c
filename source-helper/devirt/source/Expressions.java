package devirt.source;

import com.sun.source.tree.*;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import devirt.source.Constants.Truth;
import java.util.ArrayList;
import java.util.List;
import javax.lang.model.element.*;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/**
 * The `PtrOf` rules: what each kind of expression's value is made of. The events come in the order of evaluation, which
 * every compiler has to keep (JLS 15.7).
 */
abstract class Expressions extends Recorder {
  /** A variable that is assigned to, once its base and index have been walked. */
  private record Target(TreePath path, Element variable, Integer base) {}

  /** The results of the innermost switch expression so far. */
  private List<Json> results;

  Expressions(JavacTask task, CompilationUnitTree unit) {
    super(task, unit);
  }

  private Integer here(Json... terms) {
    return expression(getCurrentPath(), terms);
  }

  private Integer withEvent(int event, Integer receiver, Integer expression) {
    expressions.get(expression).with("event", event).with("receiver", receiver);
    return expression;
  }

  /** Walks an expression whose value is wanted as a reference. */
  private Json reference(ExpressionTree tree) {
    return asReference(tree, scan(tree, null));
  }

  private Json asReference(ExpressionTree tree, Integer id) {
    return Names.isReference(typeOf(tree)) ? term("expression", id) : made("box");
  }

  /** The same, as an expression that is not in the text. */
  Integer converted(ExpressionTree tree, Integer id) {
    return Names.isReference(typeOf(tree)) ? id : expression(NONE, NONE, names.object, List.of(made("box")));
  }

  @Override
  public Integer visitLiteral(LiteralTree tree, Void nothing) {
    return here(tree.getKind() == Tree.Kind.NULL_LITERAL ? term("null") : made("string"));
  }

  @Override
  public Integer visitParenthesized(ParenthesizedTree tree, Void nothing) {
    return here(reference(tree.getExpression()));
  }

  @Override
  public Integer visitTypeCast(TypeCastTree tree, Void nothing) {
    return here(reference(tree.getExpression()));
  }

  @Override
  public Integer visitInstanceOf(InstanceOfTree tree, Void nothing) {
    super.visitInstanceOf(tree, nothing);
    return here();
  }

  @Override
  public Integer visitConditionalExpression(ConditionalExpressionTree tree, Void nothing) {
    scan(tree.getCondition(), null);
    Truth truth = constants.truthOf(getCurrentPath(), tree.getCondition());
    List<Json> branches = new ArrayList<>();
    when(truth, () -> branches.add(reference(tree.getTrueExpression())));
    when(truth.not(), () -> branches.add(reference(tree.getFalseExpression())));
    return here(branches.toArray(Json[]::new));
  }

  @Override
  public Integer visitSwitchExpression(SwitchExpressionTree tree, Void nothing) {
    scan(tree.getExpression(), null);
    List<Json> outer = results;
    List<Json> own = results = new ArrayList<>();
    scan(tree.getCases(), null);
    results = outer;
    return here(own.toArray(Json[]::new));
  }

  @Override
  public Integer visitYield(YieldTree tree, Void nothing) {
    yielded(tree.getValue(), scan(tree.getValue(), null));
    return null;
  }

  void yielded(ExpressionTree tree, Integer id) {
    if (results != null) results.add(asReference(tree, id));
  }

  @Override
  public Integer visitBinary(BinaryTree tree, Void nothing) {
    scan(tree.getLeftOperand(), null);
    Truth truth = switch (tree.getKind()) {
      case CONDITIONAL_AND -> constants.truthOf(getCurrentPath(), tree.getLeftOperand());
      case CONDITIONAL_OR -> constants.truthOf(getCurrentPath(), tree.getLeftOperand()).not();
      default -> Truth.VARIES;
    };
    when(truth, () -> scan(tree.getRightOperand(), null));
    return here(made(constants.isConstant(getCurrentPath().getParentPath(), tree) ? "string" : "concatenation"));
  }

  @Override
  public Integer visitIdentifier(IdentifierTree tree, Void nothing) {
    if (tree.getName().contentEquals("this") || tree.getName().contentEquals("super")) return here(term("this"));
    return read(getCurrentPath(), null);
  }

  @Override
  public Integer visitMemberSelect(MemberSelectTree tree, Void nothing) {
    String name = tree.getIdentifier().toString();
    TypeMirror qualifier = typeOf(tree.getExpression());
    if (name.equals("class")) {
      return here(Names.isReference(qualifier) ? made("class") : term("event", event("getstatic TYPE")));
    }
    if (name.equals("this") || name.equals("super")) {
      Element type = trees.getElement(child(tree.getExpression()));
      if (!(type instanceof TypeElement)) return unresolved();
      boolean isOwn = type.equals(region.owner()) || (name.equals("super") && type.getKind().isInterface());
      return here(isOwn ? term("this") : term("outer").with("type", names.of(type)));
    }
    Integer base = scan(tree.getExpression(), null);
    return qualifier != null && qualifier.getKind() == TypeKind.ARRAY ? here() : read(getCurrentPath(), base);
  }

  private Integer read(TreePath path, Integer base) {
    Element element = trees.getElement(path);
    if (!(element instanceof VariableElement variable)) {
      TypeMirror type = trees.getTypeMirror(path);
      return type != null && type.getKind() == TypeKind.ERROR ? unresolved() : null;
    }
    if (variable.getConstantValue() != null) return expression(path, made("string"));
    if (variable.getKind().isField()) {
      int event = access("get", path, variable, base, null);
      return event == NONE ? expression(path) : withEvent(event, base, expression(path, term("event", event)));
    }
    Local local = use(variable);
    if (local == null) return unresolved();
    local.json.with("isRead", compiled == Truth.ALWAYS);
    return expression(path, term("local", local.id));
  }

  /** A static field of a primitive type leaves nothing in a fragment. */
  int access(String verb, TreePath path, Element field, Integer base, Integer value) {
    boolean isReference = Names.isReference(field.asType());
    if (!isStatic(field)) return event(verb + " " + field.getSimpleName(), base, isReference ? value : null);
    if (!isReference) return NONE;
    return qualified(event(verb + "static " + field.getSimpleName(), value), path, field);
  }

  static boolean isStatic(Element member) {
    return member.getModifiers().contains(Modifier.STATIC);
  }

  /** A static member is named through its qualifier or its own class. */
  private int qualified(int event, TreePath path, Element member) {
    if (path.getLeaf() instanceof MemberSelectTree select) {
      String qualifier = names.of(trees.getTypeMirror(new TreePath(path, select.getExpression())));
      String declarer = names.of(member.getEnclosingElement());
      if (qualifier != null) events.get(event).with("owners", List.of(qualifier, declarer));
    }
    return event;
  }

  @Override
  public Integer visitArrayAccess(ArrayAccessTree tree, Void nothing) {
    Integer array = scan(tree.getExpression(), null);
    scan(tree.getIndex(), null);
    return readElement(getCurrentPath(), array);
  }

  private Integer readElement(TreePath path, Integer array) {
    if (!Names.isReference(trees.getTypeMirror(path))) return expression(path);
    return expression(path, term("event", event("element", array)));
  }

  private Target target(ExpressionTree written) {
    TreePath path = child(written);
    while (path.getLeaf() instanceof ParenthesizedTree inner) path = new TreePath(path, inner.getExpression());
    Integer base = null;
    if (path.getLeaf() instanceof MemberSelectTree select) base = scan(select.getExpression(), null);
    if (path.getLeaf() instanceof ArrayAccessTree element) {
      base = scan(element.getExpression(), null);
      scan(element.getIndex(), null);
      return new Target(path, null, base);
    }
    Element variable = trees.getElement(path);
    if (!(variable instanceof VariableElement)) unresolved();
    return new Target(path, variable instanceof VariableElement ? variable : null, base);
  }

  /** Returns the store's event, if it has one. */
  private int store(Target target, Integer value) {
    if (target.variable() == null) return NONE;
    if (target.variable().getKind().isField()) {
      return access("put", target.path(), target.variable(), target.base(), value);
    }
    Local local = use(target.variable());
    if (local != null) local.assigned.add(value == null ? NONE : value);
    if (local != null) local.json.with("isReassigned", true);
    return NONE;
  }

  @Override
  public Integer visitAssignment(AssignmentTree tree, Void nothing) {
    Target target = target(tree.getVariable());
    Integer value = converted(tree.getExpression(), scan(tree.getExpression(), null));
    int event = store(target, value);
    Local local = target.variable() == null ? null : use(target.variable());
    Integer left = expression(target.path(), local == null ? term("expression", value) : term("local", local.id));
    if (event != NONE) withEvent(event, target.base(), left);
    Json assigned = term("expression", value);
    return mayHaveAccessor(target.variable()) ? here(assigned, term("relayed")) : here(assigned);
  }

  /** Before Java 11, a static method stands in for an access that this class may not make itself. */
  private boolean mayHaveAccessor(Element variable) {
    return variable != null && variable.getKind().isField() && !variable.getEnclosingElement().equals(region.owner())
        && (variable.getModifiers().contains(Modifier.PRIVATE) || variable.getModifiers().contains(Modifier.PROTECTED));
  }

  @Override
  public Integer visitCompoundAssignment(CompoundAssignmentTree tree, Void nothing) {
    return update(tree.getVariable(), tree.getExpression(), false);
  }

  @Override
  public Integer visitUnary(UnaryTree tree, Void nothing) {
    // javac puts a check for null, of no public kind, around the outer object of an anonymous class.
    if (end(tree) < 0) return scan(tree.getExpression(), null);
    return switch (tree.getKind()) {
      case PREFIX_INCREMENT, PREFIX_DECREMENT -> update(tree.getExpression(), null, false);
      case POSTFIX_INCREMENT, POSTFIX_DECREMENT -> update(tree.getExpression(), null, true);
      default -> {
        scan(tree.getExpression(), null);
        yield here();
      }
    };
  }

  private Integer update(ExpressionTree variable, ExpressionTree operand, boolean yieldsOld) {
    Target target = target(variable);
    Element field = target.variable();
    // One accessor does both the read and the write.
    Integer[] old = new Integer[1];
    when(mayHaveAccessor(field) ? Truth.UNKNOWN : Truth.VARIES, () -> {
      old[0] = field == null ? readElement(target.path(), target.base()) : read(target.path(), target.base());
    });
    scan(operand, null);
    TypeMirror type = trees.getTypeMirror(target.path());
    boolean isBox = List.of("Byte", "Short", "Character", "Integer", "Long", "Float", "Double", "Boolean").stream()
        .anyMatch(box -> ("java/lang/" + box).equals(names.of(type)));
    Json result = made(isBox ? "box" : "concatenation");
    store(target, expression(NONE, NONE, type, List.of(result)));
    return here(yieldsOld ? term("expression", old[0]) : result);
  }

  @Override
  public Integer visitMethodInvocation(MethodInvocationTree tree, Void nothing) {
    TreePath select = child(tree.getMethodSelect());
    Integer receiver = select.getLeaf() instanceof MemberSelectTree member ? scan(member.getExpression(), null) : null;
    if (!(trees.getElement(select) instanceof ExecutableElement method)) {
      scan(tree.getArguments(), null);
      return unresolved();
    }
    // JLS 15.12.3: the descriptor of such a call follows from its arguments.
    boolean isPolymorphic = method.getEnclosingElement() instanceof TypeElement owner
        && names.of(owner).matches("java/lang/invoke/(Method|Var)Handle")
        && method.getModifiers().contains(Modifier.NATIVE);
    List<Integer> operands = arguments(tree.getArguments(), isPolymorphic ? null : method);
    if (method.getKind() == ElementKind.CONSTRUCTOR) {
      // A call that is not in the text may be on the line of the constructor's name.
      within(end(tree) < 0 ? region.lines() : window, () -> construct(method, null, operands));
      if (!method.getEnclosingElement().equals(region.owner())) steps.add("initialisers");
      return here();
    }
    String key = "call " + method.getSimpleName() + "/" + (isPolymorphic ? operands : method.getParameters()).size();
    List<Integer> passed = passedAsTheyAre(method, operands);
    if (!isStatic(method)) passed.add(0, receiver);
    int event = event(key, passed.toArray(Integer[]::new));
    if (isStatic(method)) qualified(event, select, method);
    return withEvent(event, isStatic(method) ? null : receiver, here(term("event", event)));
  }

  /** The array for a variable number of arguments is made before the first of them. */
  private List<Integer> arguments(List<? extends ExpressionTree> arguments, ExecutableElement method) {
    int first = method != null && method.isVarArgs() ? method.getParameters().size() - 1 : NONE;
    if (first != NONE && arguments.size() == first + 1) {
      ExpressionTree last = arguments.get(first);
      String type = names.descriptorOf(typeOf(last));
      if (type == null || type.startsWith("[") || typeOf(last).getKind() == TypeKind.NULL) first = NONE;
    }
    List<Integer> operands = new ArrayList<>();
    for (int at = 0; at <= arguments.size(); at++) {
      if (at == first) event("array");
      if (at < arguments.size()) operands.add(scan(arguments.get(at), null));
    }
    return operands;
  }

  /** Leaves out the arguments that are unboxed, or may be packed into an array. */
  private static List<Integer> passedAsTheyAre(ExecutableElement method, List<Integer> arguments) {
    List<Integer> operands = new ArrayList<>();
    int fixed = Math.min(arguments.size(), method.getParameters().size() - (method.isVarArgs() ? 1 : 0));
    for (int at = 0; at < fixed; at++) {
      operands.add(Names.isReference(method.getParameters().get(at).asType()) ? arguments.get(at) : null);
    }
    return operands;
  }

  /** A compiler may add parameters on either side, and then the arguments are not where they seem to be. */
  private void construct(ExecutableElement constructor, Integer object, List<Integer> arguments) {
    List<Integer> operands = passedAsTheyAre(constructor, arguments);
    operands.add(0, object);
    if (names.descriptorOf(constructor.getEnclosingElement().asType()) == null) unresolved();
    int event = event("init " + names.of(constructor.getEnclosingElement()), operands.toArray(Integer[]::new));
    events.get(event).with("arity", constructor.getParameters().size() + 1);
  }

  @Override
  public Integer visitNewClass(NewClassTree tree, Void nothing) {
    if (!(trees.getElement(getCurrentPath()) instanceof ExecutableElement constructor)) {
      super.visitNewClass(tree, nothing);
      return unresolved();
    }
    int event = event("new " + names.of(constructor.getEnclosingElement()));
    Tree parent = getCurrentPath().getParentPath().getLeaf();
    boolean isEnumConstant = isEnumConstant(getCurrentPath().getParentPath());
    Tree written = isEnumConstant ? parent : tree;
    long start = isEnumConstant ? Math.max(start(parent), end(((VariableTree) parent).getModifiers())) : start(tree);
    TypeMirror type = trees.getTypeMirror(getCurrentPath());
    Integer object = expression(start, end(written), type, List.of(term("event", event)));
    scan(tree.getEnclosingExpression(), null);
    List<Integer> arguments = arguments(tree.getArguments(), tree.getClassBody() == null ? constructor : null);
    construct(constructor, object, tree.getClassBody() == null ? arguments : List.of());
    if (tree.getClassBody() != null) {
      int id = classes.size();
      within(isEnumConstant ? window : linesOf(tree, tree), () -> scan(tree.getClassBody(), null));
      if (id < classes.size()) classes.get(id).with("creator", event).with("creatorRegion", region.id());
      expressions.get(object).with("body", firstWritten(tree.getClassBody().getMembers()));
    }
    return withEvent(event, null, object);
  }

  boolean isEnumConstant(TreePath path) {
    Element element = path.getLeaf() instanceof VariableTree ? trees.getElement(path) : null;
    return element != null && element.getKind() == ElementKind.ENUM_CONSTANT;
  }

  private Long firstWritten(List<? extends Tree> members) {
    return members.stream().filter(member -> end(member) >= 0).map(this::start).findFirst().orElse(null);
  }

  @Override
  public Integer visitNewArray(NewArrayTree tree, Void nothing) {
    scan(tree.getDimensions(), null);
    int event = event("new " + names.of(trees.getTypeMirror(getCurrentPath())));
    scan(tree.getInitializers(), null);
    return withEvent(event, null, here(term("event", event)));
  }

  @Override
  public Integer visitMemberReference(MemberReferenceTree tree, Void nothing) {
    scan(tree.getQualifierExpression(), null);
    int event = event("reference");
    return withEvent(event, null, here(term("event", event)));
  }

  @Override
  public Integer visitLambdaExpression(LambdaExpressionTree tree, Void nothing) {
    int event = event("lambda");
    Region lambda = newRegion("lambda", region.owner(), linesOf(tree, tree));
    lambda.json().with("creator", event).with("creatorRegion", region.id());
    inside(lambda, linesOf(tree, tree), () -> {
      parameters(tree.getParameters());
      scan(tree.getBody(), null);
    });
    Integer id = withEvent(event, null, here(term("event", event)));
    if (tree.getBody() instanceof BlockTree body) expressions.get(id).with("body", start(body));
    return id;
  }

  void parameters(List<? extends VariableTree> parameters) {
    region.json().with("parameterCount", parameters.size());
    for (int position = 0; position < parameters.size(); position++) {
      int id = locals.size();
      scan(parameters.get(position), null);
      if (id < locals.size()) locals.get(id).with("parameter", position);
    }
  }
}
