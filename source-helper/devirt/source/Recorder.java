package devirt.source;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import devirt.source.Constants.Truth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeMirror;

/**
 * The tables of an outline, and where in the source the walk is. `daemon/source/outline.ts` describes the tables. A
 * visit returns the number of its expression, if it is one.
 */
abstract class Recorder extends TreePathScanner<Integer, Void> {
  static final int NONE = -1;

  record Lines(long from, long to) {
    List<Long> asList() {
      return List.of(from, to);
    }
  }

  /** Code that is compiled to one method, or for initialisers to a part of some. */
  record Region(int id, TypeElement owner, Lines lines, Json json, List<Object> steps) {}

  static final class Local {
    final Json json = new Json();
    final List<Integer> assigned = new ArrayList<>();
    int id;
    Lines lines;
  }

  final Trees trees;
  final Names names;
  final Constants constants;
  final CompilationUnitTree unit;
  final List<Json> classes = new ArrayList<>();
  final List<Json> regions = new ArrayList<>();
  final List<Json> events = new ArrayList<>();
  final List<Json> expressions = new ArrayList<>();
  final List<Json> locals = new ArrayList<>();
  private final Map<Element, Local> localsByElement = new HashMap<>();

  Region region;
  /** Where the next event goes. */
  List<Object> steps;
  /** The lines that a compiler may give the instructions of the current statement. */
  Lines window;
  /** Whether the current code is compiled: `ALWAYS`, `NEVER` or `UNKNOWN`. */
  Truth compiled = Truth.ALWAYS;

  Recorder(JavacTask task, CompilationUnitTree unit) {
    this.unit = unit;
    trees = Trees.instance(task);
    names = new Names(task);
    constants = new Constants(trees);
  }

  long start(Tree tree) {
    return trees.getSourcePositions().getStartPosition(unit, tree);
  }

  /** Negative for a tree that javac has made up. */
  long end(Tree tree) {
    return trees.getSourcePositions().getEndPosition(unit, tree);
  }

  /** From the start of one tree to the end of another, or the current window if they are not in the text. */
  Lines linesOf(Tree first, Tree last) {
    if (start(first) < 0 || end(last) <= start(first)) return window;
    return new Lines(unit.getLineMap().getLineNumber(start(first)), unit.getLineMap().getLineNumber(end(last) - 1));
  }

  TreePath child(Tree tree) {
    return new TreePath(getCurrentPath(), tree);
  }

  TypeMirror typeOf(Tree tree) {
    return trees.getTypeMirror(child(tree));
  }

  void within(Lines lines, Runnable work) {
    Lines before = window;
    window = lines;
    work.run();
    window = before;
  }

  /** Walks code that is compiled unless the condition is known not to hold. */
  void when(Truth condition, Runnable work) {
    Truth before = compiled;
    if (condition != Truth.VARIES) compiled = compiled.and(condition);
    work.run();
    if (condition == Truth.NEVER || condition == Truth.UNKNOWN) compiled = before;
  }

  List<Object> collect(Runnable work) {
    List<Object> before = steps;
    List<Object> collected = steps = new ArrayList<>();
    work.run();
    steps = before;
    return collected;
  }

  Region newRegion(String kind, TypeElement owner, Lines lines) {
    List<Object> own = new ArrayList<>();
    Json json = new Json().with("kind", kind).with("lines", lines.asList()).with("steps", own);
    regions.add(json);
    return new Region(regions.size() - 1, owner, lines, json, own);
  }

  void inside(Region inner, Lines lines, Runnable work) {
    Region outer = region;
    List<Object> outerSteps = steps;
    Truth before = compiled;
    region = inner;
    steps = inner.steps();
    within(lines, work);
    region = outer;
    steps = outerSteps;
    compiled = before;
  }

  /** Nothing is known for sure about a region in which javac could not resolve a name. */
  Integer unresolved() {
    region.json().with("isUnresolved", true);
    return null;
  }

  /** Notes an instruction that the current expression must compile to. An operand is an expression, or null. */
  int event(String key, Integer... operands) {
    List<Integer> known = new ArrayList<>();
    for (Integer operand : operands) known.add(operand == null ? NONE : operand);
    events.add(new Json().with("key", key).with("lines", window.asList()).with("operands", known)
        .with("isOptional", compiled != Truth.ALWAYS));
    if (compiled != Truth.NEVER) steps.add(events.size() - 1);
    return events.size() - 1;
  }

  Integer expression(TreePath path, Json... terms) {
    return expression(start(path.getLeaf()), end(path.getLeaf()), trees.getTypeMirror(path), List.of(terms));
  }

  Integer expression(long start, long end, TypeMirror type, List<Json> terms) {
    String descriptor = names.descriptorOf(type);
    if (descriptor == null) unresolved();
    boolean isWritten = start >= 0 && end > start;
    expressions.add(new Json().with("start", isWritten ? start : NONE).with("end", isWritten ? end : NONE)
        .with("region", region.id()).with("type", descriptor == null ? "Ljava/lang/Object;" : descriptor)
        .with("terms", terms).with("isDropped", compiled == Truth.NEVER));
    return expressions.size() - 1;
  }

  static Json term(String kind) {
    return new Json().with("kind", kind);
  }

  static Json term(String kind, Integer id) {
    return id == null ? term("unknown") : term(kind).with("id", id);
  }

  /** A value that only instructions of the compiler's own making yield. */
  Json made(String what) {
    return term(what).with("lines", window.asList());
  }

  Local declare(Element variable) {
    Local local = new Local();
    local.id = locals.size();
    local.lines = window;
    locals.add(local.json.with("name", variable.getSimpleName().toString()).with("region", region.id())
        .with("lines", window.asList()).with("assigned", local.assigned));
    localsByElement.put(variable, local);
    return local;
  }

  /** Null if the variable was not declared in this file. */
  Local use(Element variable) {
    Local local = localsByElement.get(variable);
    if (local == null) return null;
    local.lines = new Lines(Math.min(local.lines.from(), window.from()), Math.max(local.lines.to(), window.to()));
    local.json.with("lines", local.lines.asList());
    return local;
  }
}
