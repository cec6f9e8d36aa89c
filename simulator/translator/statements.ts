import type { Instruction, NearOperand, Operand } from '../../isa/decode.ts';
import type { Condition } from '../../isa/exceptions/condition.ts';
import { codeLimit, nonCanonicalTarget } from '../../isa/exceptions/memory.ts';
import type { Form } from '../../isa/forms.ts';
import { CS } from '../../isa/registers.ts';
import { Fault } from '../cpu/fault.ts';
import { SEGMENT, type Slot, type SlotType } from '../cpu/slots.ts';
import { isCanonical } from '../memory/mmu.ts';
import type { FunctionBuilder } from '../wasm/function.ts';
import { ADDRESS_ZERO, load } from '../wasm/loads.ts';
import { I32, type I64, type V128, VALUE_CLASSES, type Value, type ValueOfType } from '../wasm/values.ts';
import type { Context } from './context.ts';
import { Flags, NOTHING_KNOWN } from './flags.ts';
import { type Helper, helperValueOffset, marshalled } from './helpers.ts';
import type { Subroutine, Tier } from './tier.ts';
import type { Fetched } from './unit.ts';

type Argument = I32 | I64 | V128;
type ValuesOf<Types extends readonly SlotType[]> = { [I in keyof Types]: ValueOfType[Types[I]] };

/** Whether a near branch may go there. */
export const isValidTarget = ({ mode, codeLimit: limit }: Context, target: bigint): boolean =>
  mode === 'long' ? isCanonical(target) : target <= limit;

/** State, control flow and helper calls for one instruction. `Translation` adds its operands. */
export class Statements {
  readonly instruction: Instruction;
  readonly form: Form;
  readonly operands: readonly Operand[];
  readonly context: Context;
  /** For locals and loops, and for stores through a pointer. */
  readonly code: FunctionBuilder;
  readonly flags: Flags;

  constructor(
    protected readonly tier: Tier,
    protected readonly fetched: Fetched,
  ) {
    const { instruction } = fetched;
    this.instruction = instruction;
    this.form = instruction.form;
    this.operands = instruction.operands;
    this.context = tier.context;
    this.code = tier.code;
    this.flags = new Flags(tier);
  }

  /** The address of the following instruction. */
  get next(): bigint {
    return this.fetched.next;
  }

  /** The same as a value. */
  get returnAddress(): I64 {
    return this.tier.addressAfter(this.fetched);
  }

  get<T extends SlotType>(slot: Slot<T>): ValueOfType[T] {
    return this.tier.get(slot);
  }

  set<T extends SlotType>(slot: Slot<T>, value: ValueOfType[T]): void {
    this.tier.set(slot, value);
  }

  /** Evaluates `value` here, once. */
  keep<T extends Value>(value: T): T {
    return this.code.keep(value);
  }

  when(condition: I32, then: () => void, otherwise?: () => void): void {
    const { tier } = this;
    const before = tier.flagKnowledge;
    let wroteFlags = false;
    const arm = (body: () => void) => (): void => {
      tier.flagKnowledge = before;
      body();
      wroteFlags ||= tier.flagKnowledge !== before;
    };
    this.code.when(condition, arm(then), otherwise && arm(otherwise));
    tier.flagKnowledge = wroteFlags ? NOTHING_KNOWN : before;
  }

  /**
   * Like `when`, for a case that fast code need not handle: it gives the whole instruction back to careful code. So
   * `body` may call helpers at no cost to the usual case. Like a memory access, it belongs before any change of state.
   */
  rarely(condition: I32, body: () => void): void {
    this.tier.rarely(condition, body);
  }

  /**
   * Lets `body` complete further repetitions of the instruction before this one, at most `spareTicks`, which may be
   * negative. It returns how many. It cannot fault, and must leave the state as it is between two repetitions.
   */
  runAhead(condition: I32, body: (spareTicks: I32) => I32): void {
    this.when(condition, () => this.tier.runAhead(body));
  }

  /** See string-runs.ts. */
  runStrings(first: I64, second: I64, count: I32, kind: I32): I32 {
    return this.keep(new I32(this.tier.runtimeCall('stringRun'), [first, second, count, kind]));
  }

  /** In a rare case, lets a helper do all that is left of the instruction. */
  finishRarely(condition: I32, helper: Helper<void>, ...values: Argument[]): void {
    this.rarely(condition, () => {
      this.call(helper, ...values);
      this.tier.dispatchTo(this.returnAddress);
    });
  }

  /** Calls TypeScript, which sees and may change the whole `Cpu`. Outside `rarely`, that keeps the instruction out of fast code. */
  call(helper: Helper<void>, ...values: Argument[]): void {
    this.computeAll([], (cpu, ...all) => void helper(cpu, ...all), ...values);
  }

  /** Like `call`, with a result. */
  compute<T extends SlotType>(type: T, helper: Helper<bigint>, ...values: Argument[]): ValueOfType[T] {
    return this.computeAll([type], (cpu, ...all) => [helper(cpu, ...all)], ...values)[0];
  }

  computeAll<const Types extends readonly SlotType[]>(
    types: Types,
    helper: Helper<readonly bigint[] | undefined>,
    ...values: Argument[]
  ): ValuesOf<Types> {
    for (const [position, value] of values.entries()) this.code.store(ADDRESS_ZERO, helperValueOffset(position), value);
    this.tier.callHelper(
      marshalled(
        helper,
        values.map((value) => value.type),
        types,
      ),
    );
    return types.map((type, position) =>
      this.keep(load(type, ADDRESS_ZERO, helperValueOffset(position))),
    ) as unknown as ValuesOf<Types>;
  }

  /** Calls WebAssembly. Fast code may too, though a call makes the engine spill registers around it. */
  invoke<T extends keyof ValueOfType>(type: T, subroutine: Subroutine, ...values: Value[]): ValueOfType[T] {
    return this.keep<Value>(new VALUE_CLASSES[type](this.tier.subroutineCall(subroutine), values)) as ValueOfType[T];
  }

  /** Raises an exception whose values are known while translating. */
  raise<Values>(condition: Condition<Values>, values: Values): void {
    this.transfer(() => {
      throw new Fault(condition, values);
    });
  }

  raiseIf(condition: I32, fault: Helper<Fault>, ...values: Argument[]): void {
    const thrower: Helper<void> = (cpu, ...all) => {
      throw fault(cpu, ...all);
    };
    this.rarely(condition, () => this.call(thrower, ...values));
  }

  /** Calls a helper that sets RIP, and ends the instruction. */
  transfer(helper: Helper<void>, ...values: Argument[]): void {
    this.call(helper, ...values);
    this.tier.leave();
  }

  /** Raises what a near branch to `target` would. It comes before the branch changes anything. */
  checkTarget(target: bigint | I64): void {
    const { mode, codeLimit: limit } = this.context;
    if (typeof target === 'bigint') {
      if (isValidTarget(this.context, target)) return;
      if (mode === 'long') this.raise(nonCanonicalTarget, { address: target });
      else this.raise(codeLimit, { offset: target, limit });
    } else if (mode === 'long') {
      this.raiseIf(
        target.signExtend(48).ne(target),
        (_, address) => new Fault(nonCanonicalTarget, { address }),
        target,
      );
    } else if (limit !== 0xffff_ffff) {
      this.raiseIf(target.gtU(limit), (_, offset) => new Fault(codeLimit, { offset, limit }), target);
    }
  }

  /** The operand's target, checked. An instruction shares the code of its shape only if that check would pass. */
  nearTarget(operand: NearOperand): bigint | I64 {
    const target = this.tier.targetOf(operand);
    if (typeof target === 'bigint') this.checkTarget(target);
    return target;
  }

  /** Like `jump`, into the real-mode segment `selector`. Only the base and the selector of CS change. */
  jumpFar(selector: I64, offset: I64): void {
    const base = this.keep(selector.shl(4));
    this.set(SEGMENT[CS].selector, selector.toI32());
    this.when(base.eq(this.context.codeBase), () => this.jump(offset));
    this.set(SEGMENT[CS].base, base);
    this.tier.dispatchTo(offset);
  }

  /** Ends the instruction, and goes on at a target that has been checked. */
  jump(target: bigint | I64): void {
    if (typeof target === 'bigint') this.tier.jump(target);
    else this.tier.jumpIndirect(target);
  }
}
