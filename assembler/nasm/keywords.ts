import type { Bitness } from '../../isa/modes.ts';
import { findRegister, type Register } from '../../isa/registers.ts';
import type { ElementType } from '../core/statement.ts';
import type { Instruction, Prefixes } from '../instructions/instruction.ts';
import { isMnemonic } from '../instructions/mnemonics.ts';
import { detached } from '../source/source-text.ts';
import type { Token } from './tokens.ts';

export const SIZE_NAMES: ReadonlyMap<string, number> = new Map(
  Object.entries({ byte: 1, word: 2, dword: 4, qword: 8, tword: 10, oword: 16, yword: 32, zword: 64 }),
);

const SIZE_LETTERS = { b: 1, w: 2, d: 4, q: 8, t: 10, o: 16, y: 32, z: 64 } as const;

function elementTypes(stem: string): ReadonlyMap<string, ElementType> {
  return new Map(
    Object.entries(SIZE_LETTERS).map(([letter, size]) => [
      stem + letter,
      { name: stem + letter, size, holds: size === 10 ? 'float' : 'integer' },
    ]),
  );
}

export const DATA_TYPES = elementTypes('d');
export const RESERVE_TYPES = elementTypes('res');

export const PSEUDO_INSTRUCTIONS: ReadonlySet<string> = new Set([
  ...DATA_TYPES.keys(),
  ...RESERVE_TYPES.keys(),
  'incbin',
  'times',
  'equ',
]);

/** What a prefix word adds to an instruction. */
export interface PrefixEffect {
  readonly prefixes?: Prefixes;
  readonly addressSize?: Bitness | 'other';
  readonly isOtherOperandSize?: boolean;
  readonly suppressesBnd?: boolean;
  readonly encoding?: Instruction['encoding'];
}

export const PREFIXES: ReadonlyMap<string, PrefixEffect> = new Map<string, PrefixEffect>([
  ['lock', { prefixes: { lock: true } }],
  ['wait', { prefixes: { wait: true } }],
  ...['rep', 'repe', 'repz'].map((name) => [name, { prefixes: { repeat: 'rep' } }] as const),
  ...['repne', 'repnz'].map((name) => [name, { prefixes: { repeat: 'repne' } }] as const),
  ...(['xacquire', 'xrelease', 'bnd'] as const).map((repeat) => [repeat, { prefixes: { repeat } }] as const),
  ['nobnd', { suppressesBnd: true }],
  ...([16, 32, 64] as const).flatMap(
    (size): Array<[string, PrefixEffect]> => [
      [`o${size}`, { prefixes: { operandSize: size } }],
      [`a${size}`, { addressSize: size }],
    ],
  ),
  ['osp', { isOtherOperandSize: true }],
  ['asp', { addressSize: 'other' }],
  ...['es', 'cs', 'ss', 'ds', 'fs', 'gs'].map((name) => [name, { prefixes: { segment: findRegister(name) } }] as const),
]);

/** Those that are written in braces. */
export const BRACED_PREFIXES: ReadonlyMap<string, PrefixEffect> = new Map<string, PrefixEffect>([
  ['rex', { prefixes: { rex: 0 } }],
  ['vex', { encoding: 'vex' }],
  ['vex2', { encoding: 'vex' }],
  ['vex3', { encoding: 'vex3' }],
  ['evex', { encoding: 'evex' }],
]);

const MODIFIERS: ReadonlySet<string> = new Set(['strict', 'short', 'near', 'far', 'to', 'long']);

/** NASM has only the spellings with a size letter, so these are free to be labels. */
const FOREIGN_MNEMONICS: ReadonlySet<string> = new Set([
  'movs',
  'cmps',
  'stos',
  'lods',
  'scas',
  'ins',
  'outs',
  'storeall',
]);

const OWN_SPELLINGS = new Map(
  Object.entries({
    fsetpm: 'fnsetpm',
    smi: 'int1',
    pmulhrwa: 'pmulhrw',
    vldqqu: 'vlddqu',
    vmovqqa: 'vmovdqa',
    vmovqqu: 'vmovdqu',
    vmovntqq: 'vmovntdq',
  }),
);

/** The manual's name for a lower-case mnemonic of NASM's, or nothing if it is none. */
export function manualMnemonic(name: string): string | undefined {
  // The two factors of a fused multiply-add may be numbered in either order.
  const swapped = !name.startsWith('vf')
    ? name
    : name.replace(/^(vfn?m[a-z]+)(312|123|321)/, (_, stem, [a, b, c]) => stem + b + a + c);
  const mnemonic = OWN_SPELLINGS.get(name) ?? swapped;
  return isMnemonic(mnemonic) && !FOREIGN_MNEMONICS.has(name) ? mnemonic : undefined;
}

/** All that a word means before any symbol is defined. */
export interface Word {
  /** As it is written, and in lower case. Both are empty for a word that is too unlike a keyword to be looked up. */
  readonly text: string;
  readonly lower: string;
  readonly register: Register | undefined;
  readonly size: number | undefined;
  readonly isModifier: boolean;
  readonly mnemonic: string | undefined;
  readonly prefix: PrefixEffect | undefined;
  /** It is one of the above. */
  readonly isKeyword: boolean;
  readonly isPseudoInstruction: boolean;
}

const MAX_KEYWORD_LENGTH = 20;
const RECENT_WORDS = 2 ** 13;
const ORDINARY: Word = {
  text: '',
  lower: '',
  register: undefined,
  size: undefined,
  isModifier: false,
  mnemonic: undefined,
  prefix: undefined,
  isKeyword: false,
  isPseudoInstruction: false,
};
/** By a hash of the spelling. A word replaces whichever had its place. */
const recentWords = new Array<Word>(RECENT_WORDS).fill(ORDINARY);

function describe(text: string): Word {
  const lower = text.toLowerCase();
  const named = findRegister(lower);
  const register = named?.kind === 'ip' ? undefined : named;
  const size = SIZE_NAMES.get(lower);
  const isModifier = MODIFIERS.has(lower);
  const mnemonic = manualMnemonic(lower);
  const prefix = PREFIXES.get(lower);
  const isKeyword = Boolean(register || size || isModifier || mnemonic || prefix);
  const isPseudoInstruction = PSEUDO_INSTRUCTIONS.has(lower);
  return { text, lower, register, size, isModifier, mnemonic, prefix, isKeyword, isPseudoInstruction };
}

/** The word that is part of a line. For one that was met lately, no string is cut out. */
export function wordAt(line: string, start: number, end: number): Word {
  if (end - start > MAX_KEYWORD_LENGTH || line[start] === '.') return ORDINARY;
  let hash = 0;
  for (let i = start; i < end; i++) hash = (hash * 37 + line.charCodeAt(i)) & (RECENT_WORDS - 1);
  const recent = recentWords[hash];
  if (recent.text.length === end - start && line.startsWith(recent.text, start)) return recent;
  recentWords[hash] = describe(detached(line.slice(start, end)));
  return recentWords[hash];
}

/** One look-up answers every question that the parser has. */
export function classify(token: Token | undefined): Word {
  if (token?.kind !== 'word') return ORDINARY;
  token.word ??= wordAt(token.text, 0, token.text.length);
  return token.word;
}
