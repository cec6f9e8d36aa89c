import { beforeAll, describe, expect, it } from 'vitest';
import { EXCEPTIONS } from '../../isa/exceptions/condition.ts';
import { RFLAGS, STATUS_FLAG_MASK } from '../../isa/flags.ts';
import { RAX, RCX, RDX } from '../../isa/registers.ts';
import { describeWith, scratchFolder } from '../../test/support/outside.ts';
import { compareWithProcessor, formsIn, userModeForms } from '../testing/hardware/compare.ts';
import { nativeRunner } from '../testing/hardware/native.ts';
import { semanticsOf } from './index.ts';
import { integerFamilies } from './integer/index.ts';
import { vectorFamilies } from './vector/index.ts';
import { stringCompares } from './vector/string-compare.ts';

describe('coverage', () => {
  it('has semantics for every form that runs in user mode', () => {
    expect(
      userModeForms()
        .filter((form) => !semanticsOf(form))
        .map((form) => form.name),
    ).toEqual([]);
  });
});

const isSegmentRegister = (kind) => /^(seg_reg|[c-gs]s)$/.test(kind);

/** Forms that cannot run in the native runner. The 80286 recordings and the system tests cover them. */
const needsOtherSetting = (form) =>
  // 0F 0D with a register operand is a NOP on Intel's processors, and #UD on AMD's.
  /^Reservednop.*0F0D/.test(form.name) ||
  form.addressSize === 16 ||
  form.operands.some(isSegmentRegister) ||
  (form.flow !== 'Next' && form.operandSize === 16 && form.flow !== 'Exception');

function shiftCount(input, { operands }) {
  const last = operands.at(-1);
  return (
    Number(last.kind === 'immediate' ? last.value : input.general[RCX] & 0xffn) &
    ((operands[0].size ?? operands[0].register.size) === 8 ? 63 : 31)
  );
}

function prepare(input, instruction) {
  // Beyond this the manual defines no result.
  if (/^sh[lr]d$/.test(instruction.form.mnemonic) && instruction.form.operandSize === 16) input.general[RCX] &= ~0x10n;
}

function reconcile(expected, actual, input, instruction) {
  const { mnemonic, operandSize } = instruction.form;
  const ignoreFlags = (mask) => {
    expected.rflags &= ~BigInt(mask);
    actual.rflags &= ~BigInt(mask);
  };
  if (/^sh[lr]d$/.test(mnemonic) && operandSize === 16 && shiftCount(input, instruction) > 16)
    actual.bytes.set(expected.bytes);
  if (/^(sh[lr]d?|sa[lr]|r[oc][lr])$/.test(mnemonic) && shiftCount(input, instruction) > 1) ignoreFlags(RFLAGS.OF);
  // How many lanes a gather has finished when it faults is left to the processor.
  if (/gather/.test(mnemonic) && Number(expected.trap) !== EXCEPTIONS.BP.vector) {
    for (let i = 0; i < 32; i++) actual.vectorHalf(i >> 1, i & 1).set(expected.vectorHalf(i >> 1, i & 1));
  }
  // So is whether MASKMOVQ and MASKMOVDQU fault on bytes that the mask leaves out, and in what state.
  if (/^v?maskmov(q|dqu)$/.test(mnemonic) && Number(expected.trap) !== EXCEPTIONS.BP.vector)
    actual.bytes.set(expected.bytes);
  if (Number(expected.trap) === EXCEPTIONS.DE.vector) ignoreFlags(STATUS_FLAG_MASK);
}

/** Few letters, so that there are matches, and lengths round those that fit. */
function withShortStrings(input, { operands }, random) {
  const letters = [0x01, 0x61, 0x7f, 0x80, 0xff].slice(random.below(4));
  for (let register = 0; register < 16; register++) {
    const text = input.vectorHalf(register, 0);
    text.set(Array.from(text, () => random.pick(letters)));
    const end = random.below(24);
    text.fill(0, end, end + 1 + random.below(2));
  }
  if (operands[1].kind === 'memory') return;
  for (const index of [RAX, RDX]) input.general[index] = BigInt(random.below(40) - 20);
}

describeWith(['x86-64 Linux', 'gcc'], 'against this processor', () => {
  const folder = scratchFolder();
  let runNatively;
  beforeAll(() => {
    runNatively = nativeRunner(folder);
  });

  const check = (forms, options) => {
    const { differences, notEncoded, ...counts } = compareWithProcessor(runNatively, forms, {
      prepare,
      reconcile,
      ...options,
    });
    console.log(`${counts.forms} forms, ${counts.cases} cases`);
    // The decoder follows Intel, for which UD0 always has a ModRM byte.
    expect(notEncoded.filter((name) => name !== 'Ud0')).toEqual([]);
    expect(differences.join('\n')).toBe('');
  };

  it('runs the integer forms alike', () => check(formsIn(integerFamilies).filter((form) => !needsOtherSetting(form))));
  it('runs the packed and moving vector forms alike', () => check(formsIn(vectorFamilies)));
  it('compares strings alike under every control byte', () =>
    check(formsIn([stringCompares]), { variants: 48, inputs: 16, prepare: withShortStrings }));
});
