import { DEFAULT_CPU, missingFeature } from '../../../isa/cpu-models.ts';
import { decodeFlagEffects } from '../../../isa/decode.ts';
import { disassemble } from '../../../isa/disassemble.ts';
import { EXCEPTIONS } from '../../../isa/exceptions/condition.ts';
import { RFLAGS } from '../../../isa/flags.ts';
import { allForms } from '../../../isa/forms.ts';
import { seededRandom } from '../../../test/support/random.ts';
import { semanticsOf } from '../../instructions/index.ts';
import { anyDataAddress, anyInput, valuePool } from './inputs.ts';
import { hostLacks } from './native.ts';
import { simulatedRunner } from './simulated.ts';
import { CODE_START } from './snapshot.ts';
import { anyVariant } from './variants.ts';

/** Every form that the default processor runs outside ring 0. */
export function userModeForms() {
  return allForms().filter(
    (form) =>
      !form.isObsolete &&
      !form.needsRing0 &&
      !form.hasWaitPrefix &&
      !missingFeature(DEFAULT_CPU, form) &&
      (form.validIn[32] || form.validIn[64]),
  );
}

export function formsIn(families) {
  const semantics = new Set(families.flatMap(Object.values));
  return userModeForms().filter((form) => semantics.has(semanticsOf(form)));
}

/** For a longer run than CI makes, set `X86LAB_THOROUGH` to a multiplier. */
const THOROUGH = Number(process.env.X86LAB_THOROUGH ?? 1);

const hex = (value) =>
  value instanceof Uint8Array ? Buffer.from(value).reverse().toString('hex') : value.toString(16);

/** The parts of a snapshot by name. */
function partsOf(snapshot, bitness) {
  const count = bitness === 64 ? 16 : 8;
  const parts = {};
  for (const name of [
    'trap',
    'errorCode',
    'faultAddress',
    'rip',
    'rflags',
    'mxcsr',
    'x87Control',
    'x87Status',
    'x87Occupied',
  ])
    parts[name] = snapshot[name];
  for (let i = 0; i < count; i++) parts[`r${i}`] = BigInt.asUintN(bitness, snapshot.general[i]);
  for (let i = 0; i < 8; i++) parts[`st${i}`] = snapshot.st(i);
  for (let i = 0; i < 2 * count; i++)
    parts[`${i & 1 ? 'ymmHigh' : 'xmm'}${i >> 1}`] = snapshot.vectorHalf(i >> 1, i & 1);
  for (let at = 0; at < snapshot.memory.length; at += 32) parts[`memory+${at}`] = snapshot.memory.subarray(at, at + 32);
  return parts;
}

/** Clears what the runner or the kernel decides, and what the manual leaves undefined. */
function normalise(output, input, { undefinedFlags, bitness }) {
  if (Number(output.trap) !== EXCEPTIONS.PF.vector) output.faultAddress = 0n;
  // Linux reports every kernel or absent page in its own way, so only the kind of access is compared.
  output.errorCode &= Number(output.trap) === EXCEPTIONS.PF.vector ? 0x16n : 0xffffn;
  output.rflags &= ~BigInt(undefinedFlags | RFLAGS.RF);
  output.x87Occupied &= 0xff;
  output.bitness = 0n;
  output.code.fill(0);
  output.bytes.fill(0, 198, 216).fill(0, 220, 224);
  if (bitness === 32)
    for (let i = 0; i < 16; i++) output.general[i] = i < 8 ? output.general[i] & 0xffff_ffffn : input.general[i];
}

const isInvalidAfterEnd = ({ trap, rip }, { bytes }) =>
  Number(trap) === EXCEPTIONS.UD.vector && rip === CODE_START + BigInt(bytes.length);

function describeDifference(variant, tier, input, expected, actual) {
  const { bytes, bitness } = variant;
  const [before, wanted, got] = [input, expected, actual].map((snapshot) => partsOf(snapshot, bitness));
  const wrong = Object.keys(wanted).filter((name) => hex(wanted[name]) !== hex(got[name]));
  if (wrong.length === 0) return undefined;
  const text = disassemble(bytes, bitness, CODE_START)?.text ?? variant.instruction.form.name;
  const sources = variant.instruction.operands
    .filter(({ kind }) => kind === 'register')
    .map(
      ({ register: { kind, index } }) =>
        ({ general: `r${index}`, x87: `st${index}`, mmx: `st${(index - input.x87Top) & 7}` })[kind] ?? `xmm${index}`,
    );
  return [
    `${text} (${Buffer.from(bytes).toString('hex')}, ${bitness}-bit, ${tier})`,
    ...wrong
      .slice(0, 4)
      .map((name) => `${name}: was ${hex(before[name])}, processor ${hex(wanted[name])}, simulator ${hex(got[name])}`),
    `with ${[...sources, 'rflags', 'mxcsr']
      .filter((name) => name in before)
      .map((name) => `${name}=${hex(before[name])}`)
      .join(' ')}`,
  ].join('\n  ');
}

/**
 * Runs each form natively, in careful code and in fast code. Returns the first difference for each form, and counts.
 *
 * `prepare(input, instruction, random)` may change a starting state. `reconcile(expected, actual, input, instruction)` may
 * change the results, to excuse what the manual leaves open. `variants` is the number of encodings in each mode, half of
 * them with a memory operand, and `inputs` the number of states for each encoding.
 */
export function compareWithProcessor(
  runNatively,
  forms,
  { seed = 1, variants = 4, inputs = 12, prepare, reconcile } = {},
) {
  const random = seededRandom(seed);
  const fill = valuePool(random);
  const runners = Object.entries({ careful: simulatedRunner('careful'), fast: simulatedRunner('fast') });
  const differences = new Map();
  const compared = new Set();
  let cases = 0;
  let batch = [];

  const runBatch = () => {
    const results = runNatively(batch.map(({ input }) => input));
    for (const [i, { variant, input }] of batch.entries()) {
      const { instruction } = variant;
      // A virtual machine has been seen to report #UD at the closing INT3, which no processor does.
      if (isInvalidAfterEnd(results[i], variant)) [results[i]] = runNatively([input]);
      normalise(results[i], input, variant);
      for (const [tier, run] of differences.has(instruction.form) ? [] : runners) {
        const actual = run(input);
        normalise(actual, input, variant);
        reconcile?.(results[i], actual, input, instruction);
        if (Buffer.compare(results[i].bytes, actual.bytes) === 0) continue;
        const difference = describeDifference(variant, tier, input, results[i], actual);
        if (difference && !differences.has(instruction.form)) differences.set(instruction.form, difference);
      }
    }
    cases += batch.length;
    batch = [];
  };

  const runnable = forms.filter((form) => !form.features.some(hostLacks));
  for (const bitness of [64, 32]) {
    for (const form of runnable.filter((each) => each.validIn[64] && each.validIn[bitness])) {
      // Most forms differ little between the modes.
      const count = bitness === 32 ? Math.ceil(variants / 2) : variants;
      for (let made = 0; made < count * THOROUGH; made++) {
        const variant = anyVariant(random, form, bitness, made % 2 === 1, anyDataAddress(random));
        if (!variant) break;
        variant.undefinedFlags = decodeFlagEffects(variant.bytes, bitness).undefined.reduce(
          (mask, flag) => mask | (RFLAGS[flag] ?? 0),
          0,
        );
        compared.add(form);
        for (let i = 0; i < inputs; i++) {
          const input = anyInput(random, fill, variant);
          prepare?.(input, variant.instruction, random);
          batch.push({ variant, input });
        }
        if (batch.length > 10_000) runBatch();
      }
    }
  }
  runBatch();
  const notEncoded = runnable.filter((form) => form.validIn[64] && !compared.has(form)).map((form) => form.name);
  return { differences: [...differences.values()], notEncoded, forms: compared.size, cases };
}
