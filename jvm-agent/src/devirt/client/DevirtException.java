package devirt.client;

import java.io.IOException;

/** A request that the daemon refused, or that could not reach it. */
public final class DevirtException extends IOException {

  private static final long serialVersionUID = 1;

  private final String code;

  DevirtException(String code, String message) {
    super(message);
    this.code = code;
  }

  /** One of the protocol's codes, such as {@code no-match}. It is {@code unavailable} once the connection has ended. */
  public String code() {
    return code;
  }
}
