import { fstatSync, readSync } from 'node:fs';

import { ByteQueue } from '../debug-adapter/terminal/byte-queue.ts';
import { LineDiscipline } from '../debug-adapter/terminal/line-discipline.ts';
import type { InputMode } from '../simulator/host.ts';
import { isTerminal } from './is-terminal.ts';

const STDIN = 0;
const LONGEST_READ = 1 << 16;

type Kind = 'terminal' | 'pipe' | 'file';

function kindOfStdin(): Kind {
  if (isTerminal(STDIN)) return 'terminal';
  const stats = fstatSync(STDIN);
  return stats.isFIFO() || stats.isSocket() ? 'pipe' : 'file';
}

/** Standard input, which is left alone until the guest reads it, and never blocks a run. */
export class StandardInput {
  private knownKind: Kind | undefined;
  private onArrival: () => void = () => {};
  isListening = false;
  private readonly piped = new ByteQueue();
  private readonly typed: LineDiscipline;

  constructor(echo: (text: string) => void) {
    this.typed = new LineDiscipline({ echo, interrupt: () => process.kill(process.pid, 'SIGINT') });
  }

  get kind(): Kind {
    this.knownKind ??= kindOfStdin();
    return this.knownKind;
  }

  get isReady(): boolean {
    return this.kind === 'file' || this.piped.isReady || this.typed.isReady;
  }

  read(limit: number, mode: InputMode): Uint8Array | 'wait' {
    if (this.kind === 'file') return readFile(limit);
    const bytes = this.kind === 'pipe' ? this.piped.take(limit) : this.typed.read(limit, mode);
    if (bytes === 'wait') this.listen();
    return bytes;
  }

  /** Gives a pipe some time to bring its first bytes or its end. */
  async settle(milliseconds: number): Promise<void> {
    if (this.kind !== 'pipe') return;
    this.listen();
    await this.arrival(milliseconds);
  }

  /** Resolves when something arrives, or after the time given. */
  arrival(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(milliseconds, 2 ** 31 - 1));
      this.onArrival = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private listen(): void {
    const { stdin } = process;
    if (!this.isListening) {
      this.isListening = true;
      if (this.kind === 'terminal') stdin.setRawMode(true).setEncoding('utf8');
      stdin.on('data', (chunk: Buffer | string) => {
        if (typeof chunk === 'string') this.typed.type(chunk);
        else {
          this.piped.push(chunk);
          // An endless source must not fill the memory.
          stdin.pause();
        }
        this.onArrival();
      });
      for (const event of ['end', 'error']) {
        stdin.on(event, () => {
          this.piped.close();
          this.typed.close();
          this.onArrival();
        });
      }
    }
    stdin.resume();
  }

  close(): void {
    if (!this.isListening) return;
    if (this.kind === 'terminal') process.stdin.setRawMode(false);
    process.stdin.destroy();
  }
}

function readFile(limit: number): Uint8Array {
  const bytes = new Uint8Array(Math.min(limit, LONGEST_READ));
  try {
    return bytes.subarray(0, readSync(STDIN, bytes));
  } catch {
    // It is closed or a folder, or Windows reports its end in this way.
    return new Uint8Array();
  }
}
