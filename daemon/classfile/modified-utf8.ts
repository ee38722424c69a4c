/** JVMS 4.4.7: NUL takes two bytes, and each half of a surrogate pair is encoded by itself. `undefined` if malformed. */
export function modifiedUtf8(bytes: Buffer, start: number, end: number): string | undefined {
  let at = start;
  while (at < end && bytes[at] < 0x80) at++;
  let text = bytes.toString('latin1', start, at);
  while (at < end) {
    const lead = bytes[at++];
    const following = lead < 0x80 ? 0 : lead >> 5 === 0b110 ? 1 : lead >> 4 === 0b1110 ? 2 : Infinity;
    if (at + following > end) return undefined;
    let unit = following === 0 ? lead : lead & (0x3f >> following);
    for (let left = following; left > 0; left--) unit = (unit << 6) | (bytes[at++] & 0x3f);
    text += String.fromCharCode(unit);
  }
  return text;
}
