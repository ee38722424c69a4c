package devirt.source;

import com.sun.source.tree.*;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import java.util.IdentityHashMap;
import java.util.Map;
import javax.lang.model.element.VariableElement;

/** What a compiler works out beforehand, and which code it may leave out as a result. */
final class Constants {
  /** Whether a condition holds, or whether code is compiled. */
  enum Truth {
    ALWAYS,
    NEVER,
    /** It is decided at run time. */
    VARIES,
    /** The compiler may know, and we do not. */
    UNKNOWN;

    Truth not() {
      return this == ALWAYS ? NEVER : this == NEVER ? ALWAYS : this;
    }

    Truth and(Truth other) {
      if (this == NEVER || other == NEVER) return NEVER;
      if (this == UNKNOWN || other == UNKNOWN) return UNKNOWN;
      return this == ALWAYS ? other : this;
    }
  }

  private final Trees trees;
  private final Map<Tree, Boolean> known = new IdentityHashMap<>();

  Constants(Trees trees) {
    this.trees = trees;
  }

  /** JLS 15.29. */
  boolean isConstant(TreePath parent, Tree tree) {
    Boolean result = known.get(tree);
    if (result == null) known.put(tree, result = decide(new TreePath(parent, tree)));
    return result;
  }

  private boolean decide(TreePath path) {
    Tree tree = path.getLeaf();
    if (tree instanceof ParenthesizedTree inner) return isConstant(path, inner.getExpression());
    if (tree instanceof TypeCastTree cast) return isConstant(path, cast.getExpression());
    if (tree instanceof UnaryTree unary) return isConstant(path, unary.getExpression());
    if (tree instanceof BinaryTree binary) {
      return isConstant(path, binary.getRightOperand()) && isConstant(path, binary.getLeftOperand());
    }
    if (tree instanceof ConditionalExpressionTree choice) {
      return isConstant(path, choice.getCondition())
          && isConstant(path, choice.getTrueExpression())
          && isConstant(path, choice.getFalseExpression());
    }
    return valueOf(path) != null;
  }

  private Object valueOf(TreePath path) {
    Tree tree = path.getLeaf();
    if (tree instanceof LiteralTree literal) return literal.getValue();
    boolean isName = tree instanceof IdentifierTree || tree instanceof MemberSelectTree;
    return isName && trees.getElement(path) instanceof VariableElement variable ? variable.getConstantValue() : null;
  }

  Truth truthOf(TreePath parent, ExpressionTree tree) {
    if (tree == null) return Truth.ALWAYS;
    TreePath path = new TreePath(parent, tree);
    if (tree instanceof ParenthesizedTree inner) return truthOf(path, inner.getExpression());
    if (tree.getKind() == Tree.Kind.LOGICAL_COMPLEMENT) return truthOf(path, ((UnaryTree) tree).getExpression()).not();
    if (tree instanceof BinaryTree binary) {
      ExpressionTree left = binary.getLeftOperand();
      ExpressionTree right = binary.getRightOperand();
      if (tree.getKind() == Tree.Kind.CONDITIONAL_AND) return truthOf(path, left).and(truthOf(path, right));
      if (tree.getKind() == Tree.Kind.CONDITIONAL_OR) {
        return truthOf(path, left).not().and(truthOf(path, right).not()).not();
      }
      if (isFixed(path, left) && isFixed(path, right)) return Truth.UNKNOWN;
    }
    if (tree instanceof ConditionalExpressionTree choice) {
      boolean varies = truthOf(path, choice.getTrueExpression()) == Truth.VARIES
          && truthOf(path, choice.getFalseExpression()) == Truth.VARIES;
      return varies ? Truth.VARIES : Truth.UNKNOWN;
    }
    if (!isConstant(parent, tree)) return Truth.VARIES;
    // Compilers differ on `object.CONSTANT`.
    boolean isPlain = !(tree instanceof MemberSelectTree select)
        || Names.isType(trees.getElement(new TreePath(path, select.getExpression())));
    if (isPlain && valueOf(path) instanceof Boolean value) return value ? Truth.ALWAYS : Truth.NEVER;
    return Truth.UNKNOWN;
  }

  private boolean isFixed(TreePath parent, Tree tree) {
    return tree.getKind() == Tree.Kind.NULL_LITERAL || isConstant(parent, tree);
  }

  /** False only if control surely gets to the statement's end, so that what follows it is compiled. */
  boolean mayEndAbruptly(TreePath parent, StatementTree tree) {
    TreePath path = new TreePath(parent, tree);
    if (tree instanceof BlockTree block) {
      return block.getStatements().stream().anyMatch(one -> mayEndAbruptly(path, one));
    }
    if (tree instanceof IfTree choice) {
      boolean first = mayEndAbruptly(path, choice.getThenStatement());
      boolean second = choice.getElseStatement() != null && mayEndAbruptly(path, choice.getElseStatement());
      return switch (truthOf(path, choice.getCondition())) {
        case ALWAYS -> first;
        case NEVER -> second;
        case VARIES -> first && second;
        case UNKNOWN -> first || second;
      };
    }
    if (tree instanceof WhileLoopTree loop) return truthOf(path, loop.getCondition()) != Truth.VARIES;
    if (tree instanceof ForLoopTree loop) return truthOf(path, loop.getCondition()) != Truth.VARIES;
    if (tree instanceof EnhancedForLoopTree || tree instanceof ExpressionStatementTree) return false;
    return !(tree instanceof VariableTree || tree instanceof ClassTree) && hasJump(tree);
  }

  /** Whether anything in the tree leaves its statement, or may loop forever. */
  private static boolean hasJump(Tree tree) {
    return Boolean.TRUE.equals(new TreeScanner<Boolean, Void>() {
      @Override
      public Boolean scan(Tree part, Void nothing) {
        if (part == null) return false;
        return switch (part.getKind()) {
          case RETURN, THROW, BREAK, CONTINUE, YIELD, WHILE_LOOP, DO_WHILE_LOOP, FOR_LOOP -> true;
          default -> super.scan(part, nothing);
        };
      }

      @Override
      public Boolean reduce(Boolean first, Boolean second) {
        return Boolean.TRUE.equals(first) || Boolean.TRUE.equals(second);
      }
    }.scan(tree, null));
  }
}
