import type { Debuggee } from '../debug-adapter/program/debuggee.ts';
import { EXIT_CODES, exitCodeFor, explainMishap } from '../debug-adapter/program/explain.ts';
import { countOf } from '../isa/exceptions/condition.ts';
import { Pace, stepBudget } from '../simulator/pace.ts';
import type { ProcessHost } from './run-host.ts';
import { traceStep } from './run-trace.ts';
import { uptime } from './uptime.ts';

export interface RunLimits {
  readonly maxInstructions?: number;
  /** In seconds. */
  readonly timeout?: number;
  readonly trace?: boolean;
}

export interface Ending {
  readonly exitCode: number;
  readonly explanation?: string;
}

/** Output shows, and input is looked for, at least this often. */
const TURN_MILLISECONDS = 10;
/** A PC polls its keyboard from the start, so input from a pipe gets this long to be there when it first looks. */
const PIPE_MILLISECONDS = 200;

/** HLT executes nothing, so a wait of more ticks than this counts as reaching an instruction limit. */
const LONGEST_HALT = 1e9;

export async function runToEnd(debuggee: Debuggee, host: ProcessHost, limits: RunLimits): Promise<Ending> {
  const { machine, cpu } = debuggee;
  const { maxInstructions = Number.POSITIVE_INFINITY, timeout = Number.POSITIVE_INFINITY, trace } = limits;
  const deadline = uptime() + timeout * 1000;
  const atLimit = (limit: string): Ending => ({
    exitCode: EXIT_CODES.limit,
    explanation: `Stopped at ${debuggee.describeCode(cpu.linearRip)}: the limit of ${limit} was reached.`,
  });
  if (debuggee.started.pc) await host.input.settle(PIPE_MILLISECONDS);
  const pace = new Pace();
  for (let turnEnd = 0, lastAwake = 0; ; ) {
    const [began, from] = [uptime(), machine.time];
    const executed = from - cpu.idleTime;
    const left = maxInstructions - executed;
    if (left <= 0 || from - lastAwake > Math.max(maxInstructions, LONGEST_HALT))
      return atLimit(countOf(maxInstructions, 'instruction'));
    if (began >= deadline) return atLimit(countOf(timeout, 'second'));
    const stop = trace
      ? traceStep(debuggee, host)
      : cpu.isHalted
        ? machine.run(stepBudget(machine))
        : pace.run(machine, left);
    const now = uptime();
    pace.note(machine.time - from, now - began);
    if (machine.time - cpu.idleTime > executed) lastAwake = machine.time;
    if (stop.kind === 'exit') return { exitCode: stop.code };
    if (stop.kind === 'fault' || stop.kind === 'failure') {
      return { exitCode: exitCodeFor(stop), explanation: explainMishap(debuggee, stop) };
    }
    if (stop.kind === 'input' || now >= turnEnd) {
      await host.yield(stop.kind === 'input' ? deadline - now : 0);
      turnEnd = uptime() + TURN_MILLISECONDS;
    }
  }
}
