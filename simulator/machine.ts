import { type CpuModel, DEFAULT_CPU } from '../isa/cpu-models.ts';
import { type Instruction, MAX_INSTRUCTION_LENGTH } from '../isa/decode.ts';
import { RFLAGS } from '../isa/flags.ts';
import type { ProcessorMode } from '../isa/modes.ts';
import { decodeFor } from '../isa/older-meanings.ts';
import { SHADOW } from './cpu/bits.ts';
import { Cpu } from './cpu/cpu.ts';
import { Fault } from './cpu/fault.ts';
import { EVENTS } from './cpu/slots.ts';
import type { Host } from './host.ts';
import { PhysicalMemory } from './memory/physical.ts';
import { type Stop, Suspension } from './stop.ts';
import { debugException, isGuestDebugging, shadowAtRip, stepUnderDebugUnit } from './system/debug-unit.ts';
import { deliverException, escalate, markExternal } from './system/exceptions.ts';
import type { InterruptController, TimedDevice } from './system/hardware.ts';
import { enterHandler } from './system/interrupts.ts';
import { Engine } from './translator/engine.ts';
import { LARGEST_REGION } from './translator/region.ts';

export interface MachineOptions {
  readonly host: Host;
  readonly memorySize: number;
  readonly cpu?: CpuModel;
  /** How often code runs before it is translated into fast code. Tests set 1, or 0 for never. */
  readonly hotAt?: number;
}

/** A device or an environment. All of its state that can change is in `state`, as data that `structuredClone` can copy. */
export interface Stateful {
  state: unknown;
}

/**
 * A routine of a built-in library or BIOS. It runs just before the instruction at its address, in the same step. If it
 * moves RIP, that instruction is skipped. To wait, it throws a `Suspension` before it has changed anything.
 */
export type Hook = () => void;

/** The engine compiles a function well only for its next call, so a long loop must come out now and then. */
const LONGEST_DISPATCH = 1 << 21;

const ENDLESS_HALT =
  '`hlt` waits for an interrupt, and no device will raise one. To end the program, put `cli` before it.';

export class Machine {
  readonly cpu: Cpu;
  readonly engine: Engine;
  /** What a checkpoint must copy besides the processor and memory. */
  readonly parts: Stateful[] = [];
  readonly timedDevices: TimedDevice[] = [];
  interruptController: InterruptController | undefined;
  /** Whether the program has no handler of its own for an exception, which then ends it at the faulting instruction. */
  isUnhandled: (vector: number) => boolean = () => false;
  /** The exceptions that stop the machine before they are delivered. */
  readonly firstChanceVectors = new Set<number>();
  /** Told after the instruction or interrupt that switched. */
  readonly modeObservers = new Set<(from: ProcessorMode, to: ProcessorMode) => void>();
  /** How much of the chain of exceptions at the present instruction has been stopped for. */
  private reportedFaults = 0;
  private readonly hooks = new Map<bigint, Hook>();
  private breakpoints: ReadonlySet<bigint> = new Set();
  private breakTest: ((linear: bigint) => boolean) | undefined;
  /** A breakpoint that has been reported, for as long as execution stays on it, as it does through a REP prefix. */
  private passing: bigint | undefined;
  /** How much of the present budget the engine need not use. */
  private slack = 0;

  constructor({ host, memorySize, cpu = DEFAULT_CPU, hotAt }: MachineOptions) {
    this.cpu = new Cpu(cpu, new PhysicalMemory(memorySize), host);
    this.engine = new Engine(this.cpu, (linear) => this.hasHook(linear) || this.breaksAt(linear), hotAt);
  }

  /** Ticks so far: one for each instruction, repetition of a string instruction and delivery, and those spent in HLT. */
  get time(): number {
    return this.cpu.clock.now;
  }

  hook(linear: bigint, hook: Hook): void {
    this.hooks.set(linear, hook);
    this.engine.forgetCodeAt(new Set([linear]));
  }

  hasHook(linear: bigint): boolean {
    return this.hooks.has(linear);
  }

  /** Takes linear addresses. Code that reaches none of them runs at full speed. */
  setBreakpoints(addresses: Iterable<bigint>): void {
    const previous = this.breakpoints;
    this.breakpoints = new Set(addresses);
    const added = [...this.breakpoints].filter((address) => !previous.has(address));
    if (added.length > 0) this.engine.forgetCodeAt(new Set(added));
  }

  /** Breaks also at each address for which `test` holds. It is asked while translating, so its answers must not change. */
  breakWhere(test: ((linear: bigint) => boolean) | undefined): void {
    this.breakTest = test;
    if (test) this.engine.forgetAllCode();
  }

  private breaksAt(linear: bigint): boolean {
    return this.breakpoints.has(linear) || this.breakTest?.(linear) === true;
  }

  /** Forgets which stops have been reported, and all cached translations of addresses. It follows a restore or an edit. */
  forgetTransients(): void {
    this.passing = undefined;
    this.reportedFaults = 0;
    this.cpu.pendingStop = undefined;
    this.cpu.mmu.flush();
  }

  /** Lets the next `run` deliver the exceptions of the current instruction without stopping for them. */
  passFaults(): void {
    this.reportedFaults = Number.POSITIVE_INFINITY;
  }

  /** Lets the next `run` leave the current instruction even if it has a breakpoint. */
  passBreakpoint(): void {
    this.passing = this.cpu.linearRip;
  }

  /** The instruction at RIP, if it can be read and decoded. It disturbs nothing. */
  currentInstruction(): Instruction | undefined {
    const { cpu } = this;
    const decoded = decodeFor(cpu, cpu.mmu.peek(cpu.linearRip, MAX_INSTRUCTION_LENGTH), cpu.rip);
    return typeof decoded === 'object' ? decoded : undefined;
  }

  /** Lets exactly `budget` ticks pass, unless something stops it earlier. Where a few `mayBeLeft`, that is quicker. */
  run(budget: number, mayBeLeft = 0): Stop {
    const { cpu } = this;
    const end = this.time + budget;
    try {
      // Events come last, so that the state at a given time does not depend on why the machine stopped there.
      let nextEvent = this.serveDevices();
      while (!cpu.pendingStop && this.time < end - mayBeLeft) {
        const mode = this.modeObservers.size > 0 ? cpu.mode : undefined;
        this.slack = end < nextEvent ? mayBeLeft : 0;
        this.advanceOrDeliver(Math.min(end, nextEvent) - this.time, nextEvent);
        if (mode && mode !== cpu.mode) for (const observer of this.modeObservers) observer(mode, cpu.mode);
        nextEvent = this.serveDevices();
      }
    } catch (thrown) {
      if (!(thrown instanceof Suspension)) throw thrown;
      cpu.stopAfterInstruction(thrown.stop);
    }
    const stop = cpu.pendingStop ?? { kind: 'budget' };
    cpu.pendingStop = undefined;
    return stop;
  }

  /** Runs the events that are due, and returns the time of the next. */
  private serveDevices(): number {
    const { cpu, timedDevices, interruptController } = this;
    let nextEvent = Number.POSITIVE_INFINITY;
    for (const device of timedDevices) {
      const due = device.nextEvent();
      if (due <= this.time) {
        device.onEvent();
        return this.serveDevices();
      }
      nextEvent = Math.min(nextEvent, due);
    }
    if (interruptController) cpu.set32(EVENTS.isRequested, interruptController.isRequesting() ? 1 : 0);
    return Math.ceil(nextEvent);
  }

  private advanceOrDeliver(budget: number, nextEvent: number): void {
    const start = this.time;
    try {
      this.advance(budget, nextEvent);
    } catch (thrown) {
      if (!(thrown instanceof Fault)) throw thrown;
      if (this.time !== start) this.reportedFaults = 0;
      this.raise(thrown);
      return;
    }
    if (this.time !== start) this.reportedFaults = 0;
  }

  private advance(budget: number, nextEvent: number): void {
    const { cpu } = this;
    const trap = cpu.get32(EVENTS.debugTrap);
    const isInterrupted = cpu.get32(EVENTS.isRequested) !== 0 && (cpu.systemFlags & RFLAGS.IF) !== 0;
    if (trap && shadowAtRip(cpu) !== SHADOW.STACK) throw debugException(trap);
    if (cpu.get32(EVENTS.acknowledged) || (isInterrupted && !shadowAtRip(cpu))) this.takeInterrupt();
    else if (cpu.isHalted) this.idle(budget, nextEvent);
    else this.execute(budget, trap !== 0 || isInterrupted || isGuestDebugging(cpu));
  }

  private takeInterrupt(): void {
    const { cpu, interruptController } = this;
    // The controller answers only once, and a stop on a fault can come between that and the handler.
    if (interruptController && !cpu.get32(EVENTS.acknowledged))
      cpu.set32(EVENTS.acknowledged, interruptController.acknowledge() + 1);
    try {
      enterHandler(cpu, { vector: cpu.get32(EVENTS.acknowledged) - 1, isSoftware: false, returnsTo: cpu.rip });
    } catch (thrown) {
      if (thrown instanceof Fault) markExternal(thrown);
      throw thrown;
    }
    this.finishDelivery();
  }

  private finishDelivery(): void {
    this.cpu.set32(EVENTS.acknowledged, 0);
    this.cpu.clock.now++;
    this.passing = undefined;
    this.reportedFaults = 0;
  }

  private idle(ticks: number, nextEvent: number): void {
    const { cpu } = this;
    if (!(cpu.systemFlags & RFLAGS.IF)) cpu.pendingStop = { kind: 'exit', code: 0 };
    else if (nextEvent === Number.POSITIVE_INFINITY) cpu.pendingStop = { kind: 'failure', message: ENDLESS_HALT };
    else {
      cpu.clock.now += ticks;
      cpu.set64(EVENTS.idleTime, BigInt(cpu.idleTime + ticks));
    }
  }

  private execute(budget: number, mustStep: boolean): void {
    const { cpu, engine } = this;
    const linear = cpu.linearRip;
    const hook = this.hooks.get(linear);
    const hasBreakpoint = this.breaksAt(linear);
    if (!hook && !hasBreakpoint && !mustStep) {
      this.passing = undefined;
      if (budget > LONGEST_DISPATCH) engine.run(LONGEST_DISPATCH, LARGEST_REGION);
      else engine.run(budget, this.slack);
      return;
    }
    if (hasBreakpoint && this.passing !== linear) {
      cpu.pendingStop = { kind: 'breakpoint' };
      return;
    }
    const isRepeating = (): boolean => {
      const instruction = cpu.linearRip === linear ? this.currentInstruction() : undefined;
      return instruction !== undefined && (instruction.rep || instruction.repne);
    };
    if (mustStep) stepUnderDebugUnit(cpu, () => this.step(linear, hook), isRepeating);
    else this.step(linear, hook);
    if (!hasBreakpoint || !isRepeating()) this.passing = undefined;
  }

  private step(linear: bigint, hook: Hook | undefined): void {
    const { cpu } = this;
    hook?.();
    const hasEnded = cpu.pendingStop && cpu.pendingStop.kind !== 'requested';
    if (hook && (hasEnded || cpu.linearRip !== linear)) cpu.clock.now++;
    else this.engine.step();
  }

  /** Delivers an exception and all that follow from it, or stops for one of them. */
  private raise(first: Fault): void {
    const { cpu } = this;
    const stopFor = (fault: Fault, isFatal: boolean): void => {
      const isOfInstruction = !first.isAfterTaskSwitch && !cpu.get32(EVENTS.acknowledged);
      if (isOfInstruction) first.mnemonic ??= this.currentInstruction()?.form.mnemonic;
      cpu.pendingStop = { kind: 'fault', fault, isFatal };
    };
    first.isInRealMode = cpu.mode === 'real';
    for (let fault = first; ; ) {
      const isFatal = cpu.kernel !== undefined || this.isUnhandled(fault.vector);
      const isWanted = this.firstChanceVectors.has(fault.vector) && fault.chain.length > this.reportedFaults;
      if (isFatal || isWanted) stopFor(fault, isFatal);
      // After a task switch there is no way back to the instruction, so that stop comes at the handler.
      if (isFatal || (isWanted && !fault.isAfterTaskSwitch)) {
        this.reportedFaults = fault.chain.length;
        return;
      }
      const second = deliverException(cpu, fault);
      if (!second) break;
      const next = escalate(second);
      if (next === 'shutdown') {
        stopFor(second, true);
        return;
      }
      fault = next;
    }
    this.finishDelivery();
  }
}
