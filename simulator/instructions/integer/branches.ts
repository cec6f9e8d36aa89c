import { RCX } from '../../../isa/registers.ts';
import type { Family, Semantics, Translation } from '../../translator/translation.ts';
import type { I32, I64 } from '../../wasm/values.ts';
import { trackCall, trackReturn } from './call-tracking.ts';

function checkedTarget(t: Translation): bigint | I64 {
  const [operand] = t.operands;
  if (operand.kind === 'near') return t.nearTarget(operand);
  const target = t.read(0);
  t.checkTarget(target);
  return target;
}

/** `onTheWay` runs once it is certain that the branch is taken and does not fault. */
export function branchIf(t: Translation, condition: I32, onTheWay?: () => void): void {
  t.when(condition, () => {
    const target = checkedTarget(t);
    onTheWay?.();
    t.jump(target);
  });
}

/** The address size, not the operand size, picks CX, ECX or RCX. */
const counterSize = (t: Translation): number => t.form.addressSize / 8;

const branchIfCounterIsZero: Semantics = (t) => branchIf(t, t.general(RCX, counterSize(t)).isZero());

const loop =
  (code?: 'e' | 'ne'): Semantics =>
  (t) => {
    const counter = t.general(RCX, counterSize(t));
    const countDown = (): void => t.setGeneral(RCX, counterSize(t), counter.sub(1));
    branchIf(t, code ? counter.ne(1).and(t.flags.condition(code)) : counter.ne(1), countDown);
    countDown();
  };

export const branches: Family = {
  jmp: (t) => t.jump(checkedTarget(t)),
  call(t) {
    const target = checkedTarget(t);
    t.push(-t.instruction.stackChange, t.returnAddress);
    trackCall(t);
    t.jump(target);
  },
  ret(t) {
    const { stackChange } = t.instruction;
    const target = t.readStack(stackChange - (t.operands.length > 0 ? t.immediate : 0));
    t.checkTarget(target);
    trackReturn(t);
    t.moveStack(stackChange);
    t.jump(target);
  },
  jcxz: branchIfCounterIsZero,
  jecxz: branchIfCounterIsZero,
  jrcxz: branchIfCounterIsZero,
  loop: loop(),
  loope: loop('e'),
  loopne: loop('ne'),
};
