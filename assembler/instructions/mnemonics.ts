import { CONDITION_CODES, type ConditionCode } from '../../isa/flags.ts';
import { allMnemonics } from '../../isa/forms.ts';
import type { Bitness } from '../../isa/modes.ts';

/** What a name that the user writes stands for, in iced's names. */
export interface Meaning {
  readonly mnemonic: string;
  readonly operandSize?: Bitness;
  /** The last operand, which the name spells out: `cmpltps` is `cmpps` with 1. */
  readonly immediate?: bigint;
}

const CONDITION_SYNONYMS: Readonly<Record<string, ConditionCode>> = {
  c: 'b',
  nae: 'b',
  nb: 'ae',
  nc: 'ae',
  z: 'e',
  nz: 'ne',
  na: 'be',
  nbe: 'a',
  pe: 'p',
  po: 'np',
  nge: 'l',
  nl: 'ge',
  ng: 'le',
  nle: 'g',
};

const CONDITIONS = new Map<string, ConditionCode>([
  ...CONDITION_CODES.map((code) => [code, code] as const),
  ...Object.entries(CONDITION_SYNONYMS),
]);

export const CONDITION_NAMES: readonly string[] = [...CONDITIONS.keys()];

/** Takes any lower-case spelling of a condition, such as `nz`. */
export function conditionNamed(name: string): ConditionCode | undefined {
  return CONDITIONS.get(name);
}

export function oppositeCondition(condition: ConditionCode): ConditionCode {
  return CONDITION_CODES[CONDITION_CODES.indexOf(condition) ^ 1];
}

const SYNONYMS: Readonly<Record<string, string>> = {
  loopz: 'loope',
  loopnz: 'loopne',
  retn: 'ret',
  fwait: 'wait',
  xlat: 'xlatb',
  icebp: 'int1',
  int01: 'int1',
  int03: 'int3',
  ud2a: 'ud2',
  ud2b: 'ud1',
  fcompi: 'fcomip',
  fucompi: 'fucomip',
  // Without a suffix these take the size of the mode, or of their operands.
  pusha: 'pushad',
  popa: 'popad',
  pushf: 'pushfd pushfq',
  popf: 'popfd popfq',
  iret: 'iretd iretq',
  movs: 'movsb movsw movsd movsq',
  cmps: 'cmpsb cmpsw cmpsd cmpsq',
  stos: 'stosb stosw stosd stosq',
  lods: 'lodsb lodsw lodsd lodsq',
  scas: 'scasb scasw scasd scasq',
  ins: 'insb insw insd',
  outs: 'outsb outsw outsd',
  // Older manuals had one name for both widths.
  movd: 'movq',
  movsx: 'movsxd',
};

const SIZE_SUFFIXES = { w: 16, d: 32, q: 64 } as const;

/** In the order of their immediates. Names that share a number are joined by `/`. */
const FLOAT_PREDICATES = `eq/eq_oq lt/lt_os le/le_os unord/unord_q neq/neq_uq nlt/nlt_us nle/nle_us ord/ord_q eq_uq
  nge/nge_us ngt/ngt_us false/false_oq neq_oq ge/ge_os gt/gt_os true/true_uq eq_os lt_oq le_oq unord_s neq_us nlt_uq
  nle_uq ord_s eq_us nge_uq ngt_uq false_os neq_os ge_oq gt_oq true_us`;
const SSE_PREDICATES = 'eq lt le unord neq nlt nle ord';
const INTEGER_PREDICATES = 'eq lt le/ngt false neq nlt/ge nle/gt true';
const XOP_PREDICATES = 'lt le gt ge eq neq false true';
const INTEGER_TYPES = 'b w d q ub uw ud uq';
const CARRYLESS_HALVES = { lqlq: 0x00n, hqlq: 0x01n, lqhq: 0x10n, hqhq: 0x11n } as const;

function buildMeanings(): Map<string, Meaning[]> {
  // iced has a mnemonic for each opcode that is reserved or undocumented, which no assembler knows by that name.
  const native = allMnemonics().filter((name) => name !== 'reservednop' && name !== 'undoc' && name !== 'sal');
  const table = new Map<string, Meaning[]>(native.map((mnemonic) => [mnemonic, [{ mnemonic }]]));
  const add = (name: string, meaning: Meaning) => table.set(name, [...(table.get(name) ?? []), meaning]);
  const addPredicates = (stem: string, predicates: string, types: string) => {
    for (const [number, names] of predicates.split(/\s+/).entries()) {
      for (const name of names.split('/')) {
        for (const type of types.split(' '))
          add(stem + name + type, { mnemonic: stem + type, immediate: BigInt(number) });
      }
    }
  };

  // The manual gives SAL the opcode of SHL. iced's `sal` is an undocumented twin.
  add('sal', { mnemonic: 'shl' });
  for (const [name, mnemonics] of Object.entries(SYNONYMS)) {
    for (const mnemonic of mnemonics.split(' ')) add(name, { mnemonic });
  }
  for (const [synonym, condition] of Object.entries(CONDITION_SYNONYMS)) {
    for (const stem of ['j', 'set', 'cmov']) add(stem + synonym, { mnemonic: stem + condition });
  }
  for (const [name, condition] of CONDITIONS) {
    const [listed] = [...CONDITIONS].find(([other, same]) => same === condition && table.has(`cmp${other}xadd`)) ?? [];
    table.set(`cmp${name}xadd`, table.get(`cmp${listed}xadd`) ?? []);
  }
  for (const [suffix, operandSize] of Object.entries(SIZE_SUFFIXES)) {
    add(`ret${suffix}`, { mnemonic: 'ret', operandSize });
    add(`retn${suffix}`, { mnemonic: 'ret', operandSize });
    add(`retf${suffix}`, { mnemonic: 'retf', operandSize });
  }
  for (const mnemonic of ['pusha', 'popa', 'pushf', 'popf', 'iret']) add(`${mnemonic}w`, { mnemonic });
  addPredicates('cmp', SSE_PREDICATES, 'ps pd ss sd');
  addPredicates('vcmp', FLOAT_PREDICATES, 'ps pd ss sd ph sh');
  addPredicates('vpcmp', INTEGER_PREDICATES, INTEGER_TYPES);
  addPredicates('vpcom', XOP_PREDICATES, INTEGER_TYPES);
  for (const [halves, immediate] of Object.entries(CARRYLESS_HALVES)) {
    for (const v of ['', 'v']) add(`${v}pclmul${halves}dq`, { mnemonic: `${v}pclmulqdq`, immediate });
  }
  return table;
}

let meanings: Map<string, Meaning[]> | undefined;

function meaningTable(): Map<string, Meaning[]> {
  meanings ??= buildMeanings();
  return meanings;
}

export function meaningsOf(name: string): readonly Meaning[] {
  return meaningTable().get(name) ?? [];
}

/** Takes a lower-case name in Intel syntax. */
export function isMnemonic(name: string): boolean {
  return meaningTable().has(name);
}

/** Every name in Intel syntax, aliases included. */
export function mnemonicNames(): string[] {
  return [...meaningTable().keys()];
}
