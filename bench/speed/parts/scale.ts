// Ten times the usual input.
import { delimiter } from 'node:path';
import { jdk } from '../../corpus.js';
import { scratchFolder } from '../../folders.js';
import { jarsFor } from '../../peers/maven.js';
import { memoryOf } from '../../processes.js';
import { askOnce, copyOfStore, fillStore, hardSitesIn, withDaemon } from '../devirt.js';
import { duration, JUDGED, judged, mebibytes, median, spread } from '../figures.js';
import type { Part } from '../part.js';
import { type Key, rowOf, tableOf } from '../results.js';

/** Each takes this many jars from the start of the list. */
const INPUTS = [
  { name: 'none', title: 'the JDK alone', jars: 0 },
  { name: 'usual', title: 'usual', jars: 2 },
  { name: 'large', title: 'large', jars: Infinity },
] as const;
/** The packages of the usual input. */
const ASKED = ['org.apache.ignite.*', 'org.codehaus.groovy.*'];
const QUERIES = 3000;

interface Indexed {
  readonly classes: number;
  readonly millis: number;
  readonly peakBytes: number;
  /** Those of a restarted daemon's queries. */
  readonly micros: readonly number[];
}

const keyOf = ({ name }: (typeof INPUTS)[number]): Key<Indexed> => `scale.${name}`;

export const scale: Part = {
  async measure({ results }) {
    let sites: string[] | undefined;
    for (const input of INPUTS) {
      await results.measure(keyOf(input), async () => {
        const jars = (await jarsFor('large-input')).slice(0, input.jars);
        const world = ['--jdk', jdk, '-cp', jars.join(delimiter) || scratchFolder()];
        if (jars.length === 0) await fillStore(world);
        const store = copyOfStore();
        const indexed = await withDaemon(
          world,
          async ({ client, status, readyMillis }) => {
            const { peakBytes } = memoryOf(status.pid);
            if (jars.length > 0) sites ??= spread(await hardSitesIn(client, ASKED), QUERIES);
            return { classes: status.classes, millis: readyMillis, peakBytes };
          },
          store,
        );
        const asked = sites;
        const verdicts = asked ? await withDaemon(world, ({ client }) => askOnce(client, asked, {}), store) : [];
        return { ...indexed, micros: verdicts.map(({ micros }) => micros ?? NaN) };
      });
    }
  },

  tables({ results }) {
    const rows = INPUTS.map((input) =>
      rowOf([input.title], results.get(keyOf(input)), ({ classes, millis, peakBytes, micros }) => [
        classes,
        duration(1000 * millis),
        mebibytes(peakBytes),
        micros.length > 0 ? duration(median(micros)) : '',
      ]),
    );
    const figures = tableOf(['input', 'classes', 'until ready', 'peak memory', 'median query'], rows);
    const [none, usual, large] = INPUTS.map((input) => results.get(keyOf(input)).value);
    if (!none || !usual || !large) return [figures];
    const growth = (figure: 'classes' | 'millis' | 'peakBytes'): number =>
      (large[figure] - none[figure]) / (usual[figure] - none[figure]);
    const ratios = tableOf(
      ['large to usual', ...JUDGED],
      [
        [['indexing time'], judged(growth('millis'), '≤', growth('classes'))],
        [['memory'], judged(growth('peakBytes'), '≤', growth('classes'))],
        [['median query'], judged(median(large.micros) / median(usual.micros), '≤', 2)],
      ],
    );
    return [figures, ratios];
  },
};
