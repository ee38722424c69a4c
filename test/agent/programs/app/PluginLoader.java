package app;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Defines the classes in the folder that the property {@code plugins} names, which is on no class path. */
class PluginLoader extends ClassLoader {

  static byte[] bytesOf(String name) {
    try {
      return Files.readAllBytes(Path.of(System.getProperty("plugins"), name.replace('.', '/') + ".class"));
    } catch (IOException error) {
      throw new IllegalStateException(error);
    }
  }

  @Override
  protected Class<?> findClass(String name) {
    byte[] bytes = bytesOf(name);
    return defineClass(null, bytes, 0, bytes.length);
  }

  Object make(String name) throws ReflectiveOperationException {
    return loadClass(name).getConstructor().newInstance();
  }
}
