import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Loads every class in a jar that is on the class path, and prints how many that were and the nanoseconds it took. */
public class LoadAll {

  public static void main(String[] args) throws Exception {
    List<String> files;
    try (ZipFile jar = new ZipFile(args[0])) {
      files = jar
        .stream()
        .map(ZipEntry::getName)
        .filter(name -> name.endsWith(".class") && !name.contains("-"))
        .toList();
    }
    int loaded = 0;
    long start = System.nanoTime();
    for (String file : files) {
      try {
        Class.forName(
          file.substring(0, file.lastIndexOf('.')).replace('/', '.'),
          false,
          LoadAll.class.getClassLoader()
        );
        loaded++;
      } catch (NoClassDefFoundError optionalDependency) {
        // It is left out of the count, though not of the time.
      }
    }
    System.out.println(loaded + " " + (System.nanoTime() - start));
  }
}
