package devirt.wire;

import java.util.Arrays;

/**
 * FIPS 180-4. {@code MessageDigest} would fix the security providers before the application has configured them, and
 * would load classes while one is being announced.
 */
public final class Sha256 {

  private static final int BLOCK = 64;
  private static final int[] ROUND_CONSTANTS = new int[64];
  private static final int[] INITIAL = new int[8];

  static {
    // Sections 4.2.2 and 5.3.3: the fractions of the cube and square roots of the first primes.
    for (int number = 2, found = 0; found < ROUND_CONSTANTS.length; number++) {
      int divisor = 2;
      while (number % divisor != 0) divisor++;
      if (divisor < number) continue;
      if (found < INITIAL.length) INITIAL[found] = (int) (long) (StrictMath.sqrt(number) * 0x1p32);
      ROUND_CONSTANTS[found++] = (int) (long) (StrictMath.cbrt(number) * 0x1p32);
    }
  }

  private Sha256() {}

  public static byte[] of(byte[] input) {
    int[] state = INITIAL.clone();
    int[] words = new int[64];
    int whole = (input.length / BLOCK) * BLOCK;
    for (int at = 0; at < whole; at += BLOCK) compress(state, words, input, at);
    int rest = input.length - whole;
    byte[] tail = Arrays.copyOfRange(input, whole, whole + (rest < BLOCK - Long.BYTES ? BLOCK : 2 * BLOCK));
    tail[rest] = (byte) 0x80;
    for (int at = 0; at < Long.BYTES; at++) tail[tail.length - 1 - at] = (byte) ((8L * input.length) >> (8 * at));
    for (int at = 0; at < tail.length; at += BLOCK) compress(state, words, tail, at);
    byte[] hash = new byte[32];
    for (int at = 0; at < hash.length; at++) hash[at] = (byte) (state[at / 4] >> (24 - 8 * (at % 4)));
    return hash;
  }

  /** The rotations are spelt out, because most of the hashing happens before the JVM has compiled anything. */
  private static void compress(int[] state, int[] words, byte[] block, int at) {
    for (int t = 0; t < 16; t++, at += 4) {
      words[t] =
        (block[at] << 24) | ((block[at + 1] & 0xff) << 16) | ((block[at + 2] & 0xff) << 8) | (block[at + 3] & 0xff);
    }
    for (int t = 16; t < 64; t++) {
      int x = words[t - 15],
        y = words[t - 2];
      int sigma0 = ((x >>> 7) | (x << 25)) ^ ((x >>> 18) | (x << 14)) ^ (x >>> 3);
      int sigma1 = ((y >>> 17) | (y << 15)) ^ ((y >>> 19) | (y << 13)) ^ (y >>> 10);
      words[t] = words[t - 16] + sigma0 + words[t - 7] + sigma1;
    }
    int a = state[0],
      b = state[1],
      c = state[2],
      d = state[3],
      e = state[4],
      f = state[5],
      g = state[6],
      h = state[7];
    for (int t = 0; t < 64; t++) {
      int sum0 = ((a >>> 2) | (a << 30)) ^ ((a >>> 13) | (a << 19)) ^ ((a >>> 22) | (a << 10));
      int sum1 = ((e >>> 6) | (e << 26)) ^ ((e >>> 11) | (e << 21)) ^ ((e >>> 25) | (e << 7));
      int t1 = h + sum1 + ((e & f) ^ (~e & g)) + ROUND_CONSTANTS[t] + words[t];
      int t2 = sum0 + ((a & b) ^ (a & c) ^ (b & c));
      h = g;
      g = f;
      f = e;
      e = d + t1;
      d = c;
      c = b;
      b = a;
      a = t1 + t2;
    }
    int[] sums = { a, b, c, d, e, f, g, h };
    for (int index = 0; index < sums.length; index++) state[index] += sums[index];
  }
}
