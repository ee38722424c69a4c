package devirt.source;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.io.PrintStream;
import java.io.Writer;
import java.lang.module.ModuleFinder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/**
 * Attributes source files, and prints the outline of each as a line of JSON. Standard input has the number of entries
 * on the class path and those entries. Then it has for each source a folder, the file below it, and the folder or jar with
 * the sources around it. Each of these ends with a zero byte.
 */
public final class Main {
  private static final List<String> OPTIONS = List.of(
      "-proc:none", "-implicit:none", "-nowarn", "-XDignore.symbol.file", "-XDshould-stop.ifError=FLOW",
      "--enable-preview", "-source", String.valueOf(Runtime.version().feature()));
  /** javac's own recursion, and ours, is as deep as the longest chain of operators or calls. */
  private static final long STACK_BYTES = 512L << 20;

  private final JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
  private final Map<String, String> systemModules = new HashMap<>();
  private final StandardJavaFileManager applicationFiles = newFileManager();

  private Main(List<String> classPath) throws IOException {
    for (var module : ModuleFinder.ofSystem().findAll()) {
      for (String name : module.descriptor().packages()) systemModules.put(name, module.descriptor().name());
    }
    applicationFiles.setLocationFromPaths(StandardLocation.CLASS_PATH, classPath.stream().map(Path::of).toList());
  }

  public static void main(String[] arguments) throws IOException {
    List<String> input = List.of(new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\0"));
    int first = 1 + Integer.parseInt(input.get(0));
    Main main = new Main(input.subList(1, first));
    PrintStream out = new PrintStream(System.out, false, StandardCharsets.US_ASCII);
    Runnable work = () -> {
      for (int at = first; at < input.size(); at += 3) {
        List<Path> paths = input.subList(at, at + 3).stream().map(Path::of).toList();
        out.println(Json.write(main.outlineOrProblem(paths.get(0), paths.get(1), paths.get(2))));
      }
      out.flush();
    };
    new Thread(null, work, "outliner", STACK_BYTES).start();
  }

  private StandardJavaFileManager newFileManager() {
    return compiler.getStandardFileManager(diagnostic -> {}, Locale.ROOT, StandardCharsets.UTF_8);
  }

  private Json outlineOrProblem(Path root, Path file, Path neighbours) {
    try {
      String module = systemModules.get(file.getParent() == null ? "" : dotted(file.getParent()));
      if (module == null) return ofApplication(root.resolve(file), neighbours);
      // A class in one of the JDK's packages can only be compiled as a part of its module.
      try (StandardJavaFileManager files = newFileManager()) {
        List<String> options = new ArrayList<>(OPTIONS);
        options.addAll(List.of("--patch-module", module + "=" + root));
        return outline(files, root.resolve(file), options);
      }
    } catch (IOException | RuntimeException | StackOverflowError failure) {
      return new Json().with("problem", "javac failed: " + failure);
    }
  }

  /** The class files are what the source was compiled against. Other sources only stand in for absent ones. */
  private Json ofApplication(Path file, Path neighbours) throws IOException {
    applicationFiles.setLocationFromPaths(StandardLocation.SOURCE_PATH, List.of());
    Json first = outline(applicationFiles, file, OPTIONS);
    if (!first.has("error")) return first;
    applicationFiles.setLocationFromPaths(StandardLocation.SOURCE_PATH, List.of(neighbours));
    Json second = outline(applicationFiles, file, OPTIONS);
    return second.has("error") || second.has("problem") ? first : second;
  }

  private static String dotted(Path folder) {
    return folder.toString().replace(folder.getFileSystem().getSeparator(), ".");
  }

  /** Each file has a task of its own, since one syntax error would keep all from being attributed. */
  private Json outline(StandardJavaFileManager files, Path file, List<String> options) throws IOException {
    DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
    JavacTask task = (JavacTask) compiler.getTask(
        Writer.nullWriter(), files, diagnostics, options, null, files.getJavaFileObjects(file));
    CompilationUnitTree unit = task.parse().iterator().next();
    if (firstError(diagnostics) != null) return new Json().with("problem", firstError(diagnostics));
    task.analyze();
    return new Outliner(task, unit).outline().with("error", firstError(diagnostics));
  }

  private static String firstError(DiagnosticCollector<JavaFileObject> diagnostics) {
    for (var diagnostic : diagnostics.getDiagnostics()) {
      if (diagnostic.getKind() != Diagnostic.Kind.ERROR) continue;
      String message = diagnostic.getMessage(Locale.ROOT).replaceAll("\\s*\\n\\s*", ", ").replaceAll(" +", " ");
      return diagnostic.getLineNumber() > 0 ? "line " + diagnostic.getLineNumber() + ": " + message : message;
    }
    return null;
  }
}
