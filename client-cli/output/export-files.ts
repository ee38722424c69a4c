import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { badInput, causeOf } from '../../protocol/errors.js';
import { makeFolder } from '../../protocol/folders.js';
import type { ExportPart } from '../../protocol/whole-program.js';

interface Draft {
  /** Where a link leads, since the link itself must stay. */
  readonly target: string;
  readonly path: string;
  readonly descriptor: number;
}

/**
 * Writes an export to one file, or to a folder with a file for each relation. Half of the facts would pass for all of
 * them, so each file gets its name only when the export is complete.
 */
export class ExportFiles {
  private readonly drafts = new Map<string, Draft>();

  constructor(
    private readonly output: string,
    isFolder: boolean,
  ) {
    this.attempt(() => void (isFolder ? makeFolder(output) : this.draftOf(output)));
  }

  write({ relation, text }: ExportPart): void {
    const path = relation === undefined ? this.output : join(this.output, `${relation}.facts`);
    this.attempt(() => writeFileSync(this.draftOf(path).descriptor, text));
  }

  /** Keeps the files if the export is complete, and otherwise removes them. */
  close(isComplete: boolean): void {
    for (const { target, path, descriptor } of this.drafts.values()) {
      closeSync(descriptor);
      if (path !== target) this.attempt(() => (isComplete ? renameSync(path, target) : rmSync(path)));
    }
  }

  private draftOf(named: string): Draft {
    let draft = this.drafts.get(named);
    if (!draft) {
      const isFile = statSync(named, { throwIfNoEntry: false })?.isFile();
      const target = isFile ? realpathSync(named) : named;
      // A pipe or a device must not be replaced.
      const path = isFile === false ? target : `${target}.part`;
      this.drafts.set(named, (draft = { target, path, descriptor: openSync(path, 'w') }));
    }
    return draft;
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw badInput(`${this.output}: cannot write: ${causeOf(error)}. Choose another place with --output.`);
    }
  }
}
