package devirt.wire;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HexFormat;

/** The socket for this user and working folder, as {@code protocol/places.ts} chooses it. */
public final class DefaultSocket {

  /** The class that the agent defines in the JVM that it follows. */
  public static final String BRIDGE = "java.lang.DevirtBridge";

  private static final int OTHERS = 0077;

  private DefaultSocket() {}

  /** Only the agent's daemon hears of this JVM's classes, so it comes before the working folder's. */
  public static Path forClient() throws IOException {
    try {
      Object followed = Class.forName(BRIDGE).getField("socket").get(null);
      return followed == null ? find() : Path.of((String) followed);
    } catch (ReflectiveOperationException noAgent) {
      return find();
    }
  }

  public static Path find() throws IOException {
    Path self = Path.of("/proc/self");
    Object user = Files.getAttribute(Files.exists(self) ? self : Path.of(System.getProperty("user.home")), "unix:uid");
    String runtime = variable("XDG_RUNTIME_DIR", null);
    String temporary = variable("TMPDIR", variable("TMP", variable("TEMP", "/tmp")));
    Path folder = runtime != null ? Path.of(runtime, "devirt") : Path.of(temporary, "devirt-" + user);
    if (Files.exists(folder)) {
      int mode = (Integer) Files.getAttribute(folder, "unix:mode", LinkOption.NOFOLLOW_LINKS);
      if ((mode & OTHERS) != 0 || !user.equals(Files.getAttribute(folder, "unix:uid", LinkOption.NOFOLLOW_LINKS))) {
        throw new IOException(folder + ": other users have access to this folder");
      }
    }
    byte[] hash = Sha256.of(Path.of("").toRealPath().toString().getBytes(StandardCharsets.UTF_8));
    String name = HexFormat.of().formatHex(hash, 0, 8);
    Path daemon = folder.resolve(name + ".sock");
    Path run = folder.resolve(name + ".run");
    return !Files.exists(daemon) && Files.exists(run) ? run : daemon;
  }

  private static String variable(String name, String otherwise) {
    String value = System.getenv(name);
    return value == null || value.isEmpty() ? otherwise : value;
  }
}
