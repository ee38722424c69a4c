/**
 * A client of the devirt daemon, for a JIT or a tool that is written in Java. Start at {@link devirt.client.Client}.
 * This package is the whole public API.
 */
package devirt.client;
