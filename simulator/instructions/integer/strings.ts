import { RCX } from '../../../isa/registers.ts';
import type { Family, Semantics } from '../../translator/translation.ts';
import { i64 } from '../../wasm/values.ts';
import { advancePointers, repeatInBulk } from './bulk-strings.ts';

/**
 * Adds the pointer updates and the REP prefixes to what happens to one element. Each repetition counts as an instruction
 * and ends in a jump back to the prefix, so a fault, an interrupt or a step can come between any two.
 */
export function stringInstruction(element: Semantics, kind: 'plain' | 'comparing' | 'storing' = 'plain'): Semantics {
  return (t) => {
    const { rep, repne } = t.instruction;
    const operands = t.operands.filter((operand) => operand.kind === 'memory');
    const counterSize = operands[0].addressSize / 8;
    const isRepeated = rep || repne;
    if (isRepeated) t.when(t.general(RCX, counterSize).isZero(), () => t.jump(t.next));
    if (isRepeated && kind !== 'plain') repeatInBulk(t, operands, kind === 'storing');
    element(t);
    advancePointers(t, operands, i64(1));
    if (!isRepeated) return;
    const count = t.general(RCX, counterSize);
    t.setGeneral(RCX, counterSize, count.sub(1));
    const goesOn = count.ne(1);
    t.when(kind === 'comparing' ? goesOn.and(t.flags.condition(repne ? 'ne' : 'e')) : goesOn, () =>
      t.jump(t.instruction.address),
    );
  };
}

const copy: Semantics = (t) => t.write(0, t.read(1));
const compare: Semantics = (t) => t.flags.fromSubtraction(t.read(0), t.read(1), t.bits(0));

export const strings: Family = {
  movs: stringInstruction(copy, 'storing'),
  stos: stringInstruction(copy, 'storing'),
  lods: stringInstruction(copy),
  cmps: stringInstruction(compare, 'comparing'),
  scas: stringInstruction(compare, 'comparing'),
};
