import { writeSync } from 'node:fs';

import { Sleep } from '../debug-adapter/terminal/sleep.ts';
import { exitCodeForSignal } from '../simulator/environments/signals.ts';
import { ConfinedFiles } from '../simulator/files/confined-files.ts';
import { nodeFileStore } from '../simulator/files/node-store.ts';
import type { Host, InputMode, OutputStream } from '../simulator/host.ts';
import { isTerminal } from './is-terminal.ts';
import { systemRandomBytes } from './random-bytes.ts';
import { StandardInput } from './run-input.ts';
import { uptime } from './uptime.ts';

const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 } as const;
const BUFFER_SIZE = 1 << 16;
const SIGPIPE = 13;

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Nobody reads any more, which would end a real process too.
      if (code !== 'EAGAIN') process.exit(code === 'EPIPE' ? exitCodeForSignal(SIGPIPE) : 1);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Gives a guest the streams and the clock of this process, and the files of one folder. */
export class ProcessHost extends ConfinedFiles implements Host {
  readonly input = new StandardInput((text) =>
    this.writeOutput(this.terminal('stdout') ? 'stdout' : 'stderr', Buffer.from(text)),
  );
  describeWarning = (message: string, _address?: bigint): string => message;
  private readonly timer = new Sleep(uptime);
  private readonly buffer = new Uint8Array(BUFFER_SIZE);
  private buffered = 0;
  private stream: OutputStream = 'stdout';
  private readonly endsLine = { stdout: true, stderr: true };
  private lastWritten: OutputStream = 'stderr';

  constructor(root: string, writesFiles: boolean) {
    super(nodeFileStore(root), { writesFiles });
  }

  readInput(limit: number, mode: InputMode): Uint8Array | 'wait' {
    return this.input.read(limit, mode);
  }

  readKeyEvent(): undefined {
    return undefined;
  }

  writeOutput(stream: OutputStream, bytes: Uint8Array): void {
    if (stream !== this.stream || this.buffered + bytes.length > BUFFER_SIZE) this.flush();
    this.stream = stream;
    if (bytes.length > 0) {
      this.endsLine[stream] = bytes.at(-1) === 0x0a;
      this.lastWritten = stream;
    }
    if (bytes.length > BUFFER_SIZE) writeAll(DESCRIPTORS[stream], bytes);
    else {
      this.buffer.set(bytes, this.buffered);
      this.buffered += bytes.length;
    }
  }

  terminal(stream: keyof typeof DESCRIPTORS): { columns: number; rows: number } | undefined {
    if (!isTerminal(DESCRIPTORS[stream])) return undefined;
    return { columns: process.stdout.columns || 80, rows: process.stdout.rows || 25 };
  }

  warn(message: string, address?: bigint): void {
    this.remark(this.describeWarning(message, address));
  }

  now(): number {
    return Date.now();
  }

  sleep(milliseconds: number, endsOnInput: boolean): 'done' | 'wait' {
    return this.timer.ask(milliseconds, endsOnInput && this.input.isReady);
  }

  randomBytes(count: number): Uint8Array {
    return systemRandomBytes(count);
  }

  /** Prints a line of our own on stderr. */
  remark(text: string): void {
    const shown = this.lastWritten === 'stdout' && isTerminal(DESCRIPTORS.stdout) ? 'stdout' : 'stderr';
    this.writeOutput('stderr', Buffer.from(`${this.endsLine[shown] ? '' : '\n'}${text}\n`));
  }

  /** Shows the output and takes in input. It waits up to `milliseconds` for input or the end of the guest's sleep. */
  async yield(milliseconds: number): Promise<void> {
    this.flush();
    if (milliseconds > 0) await this.input.arrival(Math.min(milliseconds, this.timer.remaining ?? milliseconds));
    else if (this.input.isListening) await new Promise(setImmediate);
  }

  close(): void {
    this.flush();
    this.input.close();
  }

  private flush(): void {
    writeAll(DESCRIPTORS[this.stream], this.buffer.subarray(0, this.buffered));
    this.buffered = 0;
  }
}
