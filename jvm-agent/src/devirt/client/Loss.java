package devirt.client;

/**
 * Why a guard ended.
 *
 * @param rule {@code new-target}, {@code new-caller}, {@code new-store} or {@code redefined} if the answer no longer
 *     holds. Otherwise nobody is watching it any longer: {@code evicted}, {@code detached}, {@code disconnected} or
 *     {@code released}.
 * @param cause the class or the reflective access to blame, or null
 * @param via the method or field through which it acts, or null
 */
public record Loss(String rule, String cause, String via) {}
