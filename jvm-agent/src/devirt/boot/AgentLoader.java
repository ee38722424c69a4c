package devirt.boot;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.security.AllPermission;
import java.security.Permissions;
import java.security.ProtectionDomain;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Loads the agent from a folder of its jar in which the application's loader finds no class. */
final class AgentLoader extends ClassLoader {

  private static final String FOLDER = "private/";

  static {
    // With one lock for the whole loader, a thread that waits for the daemon could block the one that talks to it.
    registerAsParallelCapable();
  }

  private final Map<String, byte[]> files = new HashMap<>();
  private final ProtectionDomain domain;

  AgentLoader(File jar) throws IOException, ClassNotFoundException {
    super("devirt", null);
    Permissions all = new Permissions();
    all.add(new AllPermission());
    domain = new ProtectionDomain(null, all);
    try (ZipFile zip = new ZipFile(jar)) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        String name = entry.getName().replace(FOLDER, "");
        if (name.endsWith(".class")) files.put(name, zip.getInputStream(entry).readAllBytes());
      }
    }
    // The JVM hides a class that is loaded while another is being announced, so these must all be there before.
    for (String file : files.keySet()) {
      boolean isLater = file.startsWith("devirt/boot/") || file.startsWith("devirt/hot/") || file.contains("Bridge");
      if (!isLater) Class.forName(file.replace(".class", "").replace('/', '.'), true, this);
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] bytes = files.get(name.replace('.', '/') + ".class");
    if (bytes == null) throw new ClassNotFoundException(name);
    return defineClass(name, bytes, 0, bytes.length, domain);
  }

  @Override
  public InputStream getResourceAsStream(String name) {
    return files.containsKey(name) ? new ByteArrayInputStream(files.get(name)) : null;
  }
}
