import type { Machine } from '../machine.ts';
import { Pace } from '../pace.ts';
import type { Stop } from '../stop.ts';
import { Baseline } from './baseline.ts';
import { Checkpoints } from './checkpoints.ts';
import { PagePool } from './page-pool.ts';
import type { Abandoned, Recorder } from './recorder.ts';

/** Work that may take long. It yields every few milliseconds, with the machine in a state that is true for its time. */
export type Journey<Result = void> = Generator<undefined, Result, undefined>;

export interface TimelineOptions {
  /** In bytes. With 0, nothing is kept and there is no going back. */
  readonly budget: number;
  /** In milliseconds. It decides when checkpoints are taken, which nothing else depends on. */
  now(): number;
}

interface Edit {
  readonly time: number;
  /** A waiting instruction asks the host again and again at one time, and the edit came after this many calls. */
  readonly calls: number;
  /** A fatal stop takes no time, but may change the state. */
  readonly followsFatalStop: boolean;
  apply(): void;
}

interface Marks {
  readonly calls: number;
  readonly edits: number;
}

const CHECKPOINT_MILLISECONDS = 10;
/** The machine runs at least this many times as long as its checkpoints take. */
const RUN_TO_COST_RATIO = 10;
/** To copy a page, and to bring it back into the TLB. */
const PAGE_COST_MILLISECONDS = 0.003;
/** A gap may be this part of its age. Few checkpoints then span any length of time, and their pages are soon reused. */
const WIDEST_GAP = 0.5;
/** With no more than these left, history is cut short instead of being thinned. */
const FEWEST_CHECKPOINTS = 6;
/** History that has outgrown its budget is cut to this part of it, so that it does not do so again at once. */
const SHRUNK_FRACTION = 0.75;
/** A replay of this many ticks is as quick as a checkpoint. */
const SHORT_REPLAY = 2000;
const MOST_STOPS_IN_REPLAY = 100;

export const isFatal = (stop: Stop): boolean => stop.kind === 'failure' || (stop.kind === 'fault' && stop.isFatal);

/** Runs a machine so that it can go back: to a checkpoint, and from there forward with the recorded answers and edits. */
export class Timeline {
  readonly baseline: Baseline;
  /** The latest time that has been reached since the last edit. */
  furthest: number;
  private readonly pool: PagePool;
  private readonly checkpoints: Checkpoints<Marks>;
  private readonly pace = new Pace();
  private readonly edits: Edit[] = [];
  private editsApplied = 0;
  private isAfterFatalStop = false;
  private millisecondsRun = 0;
  private snapshotMilliseconds = 0;

  /** The machine must have been made with `recorder.host`. */
  constructor(
    readonly machine: Machine,
    private readonly recorder: Recorder,
    private readonly options: TimelineOptions,
  ) {
    const { memory } = machine.cpu;
    this.pool = new PagePool(memory);
    this.baseline = new Baseline(memory, this.pool);
    this.checkpoints = new Checkpoints(machine, this.pool);
    this.furthest = machine.time;
    this.takeCheckpoint();
    if (options.budget === 0) return;
    memory.beforeFirstWrite = (page) => {
      this.baseline.noteWrite(page);
      this.checkpoints.noteWrite(page);
    };
  }

  get time(): number {
    return this.machine.time;
  }

  /** The earliest time that can be reached. */
  get start(): number {
    return this.checkpoints.oldest.snapshot.time;
  }

  /** In bytes. */
  get size(): number {
    return this.pool.used + this.checkpoints.size + this.recorder.size;
  }

  /** The latest time, up to `time`, that can be reached without a replay. */
  checkpointBefore(time: number): number {
    return this.checkpoints.before(time).snapshot.time;
  }

  /** Runs for a moment, and no more than `limit` ticks. A stop for input is one that the host has to end. */
  run(limit = Number.POSITIVE_INFINITY): Stop {
    const { machine, recorder, options } = this;
    if (this.isCheckpointDue) this.takeCheckpoint();
    const [began, from, calls, edits] = [options.now(), this.time, recorder.position, this.editsApplied];
    const wasReplaying = recorder.isReplaying;
    const untilEdit = (this.edits[edits]?.time ?? Number.POSITIVE_INFINITY) - from;
    let stop = this.pace.run(machine, Math.min(limit, untilEdit));
    // The edit came after an attempt that took no time. If no device has made it now, it was the instruction's.
    if (untilEdit === 0 && recorder.position === calls) stop = machine.run(1);
    const elapsed = options.now() - began;
    this.pace.note(this.time - from, elapsed);
    this.millisecondsRun += elapsed;
    this.furthest = Math.max(this.furthest, this.time);
    this.isAfterFatalStop = isFatal(stop);
    this.applyDueEdits();
    const isOvertaken = stop.kind === 'input' ? wasReplaying : isFatal(stop) && this.editsApplied > edits;
    return isOvertaken ? { kind: 'budget' } : stop;
  }

  /**
   * Goes to a time between `start` and `furthest`, past anything that would stop a run. It takes the machine's breakpoints
   * away if they slow it down.
   */
  *seek(target: number): Journey {
    if (target < this.time) {
      const checkpoint = this.checkpoints.before(target);
      this.checkpoints.restore(checkpoint);
      this.recorder.position = checkpoint.marks.calls;
      this.editsApplied = checkpoint.marks.edits;
      this.isAfterFatalStop = false;
      this.millisecondsRun = 0;
      this.applyDueEdits();
    }
    // Whoever comes here is likely to go a little further back next, so checkpoints get denser on the way.
    while (target - this.time > SHORT_REPLAY) {
      yield* this.replayTo(target - Math.ceil((target - this.time) / 32));
      this.takeCheckpoint();
    }
    yield* this.replayTo(target);
  }

  private *replayTo(target: number): Journey {
    for (let stops = 0; this.time < target; ) {
      const [from, edits] = [this.time, this.editsApplied];
      const stop = this.run(target - from);
      if (stop.kind === 'breakpoint') {
        if (++stops === MOST_STOPS_IN_REPLAY) this.machine.setBreakpoints([]);
        this.machine.passBreakpoint();
      } else if (
        this.time === from &&
        this.editsApplied === edits &&
        (isFatal(stop) || stop.kind === 'input' || stop.kind === 'exit')
      ) {
        throw new Error(`The replay has left the recorded path at instruction ${from}.`);
      }
      if (this.time < target) yield;
    }
  }

  /**
   * Changes the machine from outside, which starts a new future. A replay calls `apply` again. It may refuse by throwing
   * before it has changed anything.
   */
  edit(apply: () => void): Abandoned {
    const edit = { time: this.time, calls: this.recorder.position, followsFatalStop: this.isAfterFatalStop, apply };
    this.applyEdit(edit);
    this.edits.splice(this.editsApplied - 1, this.edits.length, edit);
    this.furthest = this.time;
    return this.recorder.forgetFuture();
  }

  private applyEdit(edit: Edit): void {
    edit.apply();
    this.machine.forgetTransients();
    this.isAfterFatalStop = false;
    this.editsApplied++;
  }

  private applyDueEdits(): void {
    while (this.editsApplied < this.edits.length) {
      const edit = this.edits[this.editsApplied];
      if (edit.time > this.time || edit.calls > this.recorder.position) return;
      if (edit.followsFatalStop && !this.isAfterFatalStop) return;
      this.applyEdit(edit);
    }
  }

  private get isCheckpointDue(): boolean {
    if (this.isAfterFatalStop) return false;
    const cost = this.snapshotMilliseconds + this.checkpoints.newest.pages.size * PAGE_COST_MILLISECONDS;
    const isOverBudget = this.pool.used > this.options.budget;
    return isOverBudget || this.millisecondsRun >= Math.max(CHECKPOINT_MILLISECONDS, cost * RUN_TO_COST_RATIO);
  }

  private takeCheckpoint(): void {
    const { checkpoints, recorder, options } = this;
    const began = options.now();
    checkpoints.take({ calls: recorder.position, edits: this.editsApplied });
    while (checkpoints.count > FEWEST_CHECKPOINTS && checkpoints.thin(WIDEST_GAP));
    if (this.size > options.budget) this.shrink();
    this.millisecondsRun = 0;
    // One slow snapshot is more likely the garbage collector's doing than a sign of what is to come.
    this.snapshotMilliseconds = Math.min(options.now() - began, 2 * this.snapshotMilliseconds + 0.1);
  }

  private shrink(): void {
    const { checkpoints, recorder, options } = this;
    while (checkpoints.count > 1 && this.size > options.budget * SHRUNK_FRACTION) {
      // Thinning frees none of the recorded answers.
      if (checkpoints.count > FEWEST_CHECKPOINTS && recorder.size < options.budget / 2) checkpoints.thin();
      else checkpoints.dropOldest();
      recorder.forgetBefore(checkpoints.oldest.marks.calls);
    }
  }
}
