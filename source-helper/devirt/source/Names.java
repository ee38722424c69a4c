package devirt.source;

import com.sun.source.util.JavacTask;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;

/** Types as a class file spells them (JVMS 4.2 and 4.3). */
final class Names {
  final TypeMirror object;
  private final Elements elements;
  private final Types types;

  Names(JavacTask task) {
    elements = task.getElements();
    types = task.getTypes();
    object = elements.getTypeElement("java.lang.Object").asType();
  }

  static boolean isType(Element element) {
    return element instanceof TypeElement || (element != null && element.getKind() == ElementKind.PACKAGE);
  }

  static boolean isReference(TypeMirror type) {
    return type != null && !type.getKind().isPrimitive() && type.getKind() != TypeKind.VOID;
  }

  String of(Element type) {
    return type instanceof TypeElement known ? elements.getBinaryName(known).toString().replace('.', '/') : "?";
  }

  /** Null if javac could not tell the type. */
  String descriptorOf(TypeMirror type) {
    if (type == null) return null;
    return switch (type.getKind()) {
      case BOOLEAN -> "Z";
      case LONG -> "J";
      case BYTE, CHAR, SHORT, INT, FLOAT, DOUBLE, VOID -> type.getKind().name().substring(0, 1);
      case NULL -> "Ljava/lang/Object;";
      case ARRAY -> {
        String element = descriptorOf(((ArrayType) type).getComponentType());
        yield element == null ? null : "[" + element;
      }
      case DECLARED, TYPEVAR, INTERSECTION, UNION, WILDCARD -> {
        TypeMirror erased = types.erasure(type);
        if (erased.getKind() == TypeKind.ARRAY) yield descriptorOf(erased);
        boolean isClass = erased instanceof DeclaredType && erased.getKind() != TypeKind.ERROR;
        yield isClass ? "L" + of(((DeclaredType) erased).asElement()) + ";" : null;
      }
      default -> null;
    };
  }

  /** As in a constant pool: `java/lang/String`, or `[I`. */
  String of(TypeMirror type) {
    String descriptor = descriptorOf(type);
    boolean isClass = descriptor != null && descriptor.startsWith("L");
    return isClass ? descriptor.substring(1, descriptor.length() - 1) : descriptor;
  }
}
