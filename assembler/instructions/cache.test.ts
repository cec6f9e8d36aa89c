import { expect, it } from 'vitest';
import { ALL_REGISTERS, register } from '../../isa/registers.ts';
import { seededRandom } from '../../test/support/random.ts';
import { constant } from '../core/expression.ts';
import { nasmFrontEnd } from '../nasm/index.ts';
import { assembleText } from '../testing/assemble-text.ts';
import { formCases } from '../testing/form-cases.ts';
import { cachedEncoding } from './cache.ts';
import { encodeInstruction } from './encoding.ts';
import { BASE_GROUPS, INDEX_GROUPS, OPERAND_GROUPS } from './register-fields.ts';

const span = { file: 'a.asm', line: 0, start: 0, end: 0 };
const random = seededRandom(1);

/** Mostly one of the same group, and sometimes a neighbour that the groups must keep apart. */
function otherRegister(written, groups) {
  const isAlike = random.chance(0.8)
    ? ({ id }) => groups[id] === groups[written.id]
    : ({ kind, size }) => kind === written.kind && size === written.size;
  return random.pick(ALL_REGISTERS.filter(isAlike));
}

function variedOperand({ kind, register: written, size, base, index, scale, displacement, broadcast, value }) {
  if (kind === 'register') return { kind, register: otherRegister(written, OPERAND_GROUPS), span };
  if (kind !== 'memory') return { kind: 'immediate', value: constant(value ?? 0), span };
  const otherBase = base && otherRegister(register(base), BASE_GROUPS);
  const otherIndex = index && otherRegister(register(index), INDEX_GROUPS);
  const moved = constant((displacement ?? 0) + random.pick([0, 0, 1, 64]));
  return { kind, size, base: otherBase, index: otherIndex, scale, displacement: moved, broadcast, span };
}

const outcome = ({ message, form, bytes, fields }) => message ?? JSON.stringify([form.name, bytes, fields]);

it.each([16, 64])(
  'adapts an encoding to other registers as iced would, in %i-bit code',
  { timeout: 60_000 },
  (bitness) => {
    const context = { bitness, policy: nasmFrontEnd.policy, cpu: undefined };
    const differences = [];
    let encoded = 0;
    for (const { form, operands: written, mask, zeroing, rounding } of formCases(bitness, 1)) {
      for (let turn = 0; turn < 3; turn++) {
        const operands = written.map(variedOperand);
        const instruction = { mnemonic: form.mnemonic, operands, span, mask, zeroing, rounding };
        const values = operands.map(({ value, displacement }) => (value ?? displacement)?.value);
        const fresh = encodeInstruction(instruction, values, context);
        if (fresh.bytes) encoded++;
        if (outcome(cachedEncoding(instruction, values, context)) !== outcome(fresh)) differences.push(form.name);
      }
    }
    expect(differences).toEqual([]);
    expect(encoded).toBeGreaterThan(20_000);
  },
);

it('does not let one register stand for a neighbour that a form insists on', () => {
  const { diagnostics } = assembleText('bits 64\nmwait eax, ecx\nmwait eax, ebx\n', { dialect: 'nasm' });
  expect(diagnostics.map(({ span }) => span.line)).toEqual([2]);
});
