// Preloaded into every thread of a daemon. A worker dies as soon as a file with the name of its program appears in
// DEVIRT_TEST_CRASHES. The file says when: `idle`, `order` (on getting the next message), or `always` (likewise, and
// the file stays).
const { existsSync, readFileSync, rmSync } = process.getBuiltinModule('node:fs');
const { parentPort } = process.getBuiltinModule('node:worker_threads');

if (parentPort) {
  const die = (...moments) => {
    const trigger = `${process.env.DEVIRT_TEST_CRASHES}/${process.argv[2]}`;
    const moment = existsSync(trigger) && readFileSync(trigger, 'utf8');
    if (!moments.includes(moment)) return;
    if (moment !== 'always') rmSync(trigger, { force: true });
    throw new Error('the test has ended it');
  };
  globalThis.setInterval(die, 10, 'idle').unref();
  // A listener of its own would start the port before the worker's code is listening.
  const on = parentPort.on.bind(parentPort);
  parentPort.on = (event, listener) => on(event, (message) => (die('order', 'always'), listener(message)));
}
