import { DIALECTS, type Dialect } from '../settings.ts';
import type { SourceText } from '../source/source-text.ts';

/** A file shows its dialect long before this. */
const SAMPLE_LINES = 1500;
const SAMPLE_COLUMNS = 400;
const EXTENSION_WEIGHT = 2.5;
const DECISIVE_LEAD = 10;

type Clue = readonly [weight: number, pattern: { test(code: string): boolean }];

const LABEL = String.raw`^\s*(?:[\w.$@?]+:\s*)?`;
const NAME = String.raw`^\s*[\w.$@?]+:?\s+`;
const clue = (weight: number, source: string): Clue => [weight, new RegExp(source, 'im')];

/** In NASM a bare name is an address, which would make no sense in these places. In MASM it is the variable. */
const BARE_VARIABLES = [
  /\b(?:mov|add|adc|sub|sbb|cmp|and|x?or|xchg|test|inc|dec|neg|not|i?mul|i?div|pop)\s+(\w+)/i,
  /\b[a-d][lh]\s*,\s*(\w+)/i,
  /\b(\w+)\[/,
];
const BARE_WORD_SOURCE = /\b(?:mov|add|adc|sub|sbb|cmp)\s+[ac]x\s*,\s*(\w+)$/i;

/** Whether `use` captures the name of a variable that is defined, without a colon, by one of `directives`. */
function usesVariable(weight: number, directives: string, use: readonly RegExp[]): Clue {
  const definition = new RegExp(`^(\\w+)\\s+(?:${directives})\\s`, 'gim');
  const test = (code: string) => {
    const names = new Set([...code.matchAll(definition)].map(([, name]) => name.toLowerCase()));
    const isVariable = (name: string | undefined) => names.has(name?.toLowerCase() ?? '');
    return (
      names.size > 0 && code.split('\n').some((line) => use.some((pattern) => isVariable(pattern.exec(line)?.[1])))
    );
  };
  return [weight, { test }];
}

/** A weight of 10 or more is for what only this dialect allows, and less for what it merely favours. Each clue counts once. */
const CLUES: Readonly<Record<Dialect, readonly Clue[]>> = {
  nasm: [
    clue(20, String.raw`^\s*%\s*(?:i?x?define|i?macro|include|assign|if\w*|rep|use)\b`),
    clue(20, String.raw`^\[?\s*(?:section|segment)[ \t]+\.\w`),
    clue(10, String.raw`^\[?\s*(?:section|segment)[ \t]+\w[^\n:,]*$`),
    clue(10, String.raw`^\s*\[?\s*(?:bits\s+(?:16|32|64)|default\s+(?:rel|abs)|cpu\s+\w+\s*\]?\s*$|org\s+\w+\s*\])`),
    clue(10, String.raw`(?:${LABEL}|${NAME})(?:res[bwdqtoyz]|times|incbin|istruc)\s+[\w($'"]`),
    clue(10, String.raw`^\s*(?:struc\s+\w+|endstruc)\s*$`),
    clue(6, String.raw`^\s*\[?(?:global|extern)\s+[\w.$@?]+\s*(?:$|[,\]]|:\s*(?:function|data))`),
    clue(4, String.raw`\b(?:byte|[dq]?word)\s*\[`),
    clue(3, String.raw`\$\$|\[\s*(?:rel\s|[c-gs]s:)`),
    clue(2, String.raw`^\s*\w+:\s*(?:d[bwdq]|equ)\s`),
    clue(2, String.raw`^\s*\.[a-z]\w*:`),
    clue(2, String.raw`\b0x[\da-f]`),
  ],
  gas: [
    clue(
      20,
      String.raw`^\s*\.(?:intel_syntax|att_syntax|globl|global|section|code(?:16|32|64)|p2align|cfi_\w+)\b(?!:)`,
    ),
    clue(
      10,
      String.raw`${LABEL}\.(?:ascii|asciz|string|long|quad|byte|word|short|int|equ|set|l?comm|space|skip|zero|fill|macro|rept|include|file|type)[ \t]+(?!d[bwdq]\b|res[bwdq]\b|equ\b)[^\s:]`,
    ),
    clue(10, String.raw`[\s,(*]%(?:[re]?[a-d]x|[a-d][lh]|[re]?[sd]i|[re]?[sb]p|r\d+[dwb]?|rip|[xyz]?mm\d+|st)\b`),
    clue(10, String.raw`^\s*\.(?:text|bss)\s*$`),
    clue(4, String.raw`^\s*(?:mov|push|pop|add|sub|cmp|call|ret)[lq]\b|\bint\s+\$`),
    clue(2, String.raw`^\s*#\s*(?:include|define)\b`),
  ],
  masm: [
    clue(20, String.raw`^\s*\.(?:model\s+\w|startup\s*$|stack\b(?!:)|code\s*$|data\?|[2-6]86p?\s*$|8086\s*$)`),
    clue(
      20,
      String.raw`^\s*(?:[\w$@?]+\s+(?:proc|endp|ends|proto)\b|assume\s+\w+\s*:|#make_\w+#|include(?:lib)?\s+\S+\.(?:inc|lib))`,
    ),
    clue(
      10,
      String.raw`^\s*(?:[\w$@?]+\s+(?:segment|macro|struct?)\b(?!\s*,)|endm\s*$|invoke\s|extrn\s|public\s|end\s+[\w$@?]+\s*$)`,
    ),
    clue(20, String.raw`^(?:(?:ideal|dataseg|codeseg)\s*$|model\s+(?:tiny|small|compact|medium|large|huge)\b)`),
    clue(8, String.raw`\b(?:byte|[dqf]?word)\s+ptr\b|,\s*offset\s+\w|@data\b`),
    clue(
      8,
      String.raw`^\s*[\w$@?]+\s+(?:s?byte|s?d?word|qword|real[48])\s+[\d?'"-](?![^\n]*\[)(?<!^\s*(?:push|jmp|call)\b.*)`,
    ),
    clue(5, String.raw`\bdup\s*\(|\bd[bwd]\s+\?|\blea\s+\w+\s*,\s*[a-z_]\w*\s*$|\b[c-e]s:\s*\[`),
    usesVariable(7, 'db|dw', BARE_VARIABLES),
    usesVariable(3, 'dw', [BARE_WORD_SOURCE]),
    clue(10, String.raw`\b[bw]\.\s*\[|^#\w+=.*#|^(?:\w+\s+endm|endp)\b`),
    clue(3, String.raw`^\s*(?:end\s*$|name\s+["']|title\s|\w+\s*=\s*\w)`),
  ],
};

/** The part of a header that is for the C compiler. */
const C_ONLY_BLOCK = /^#ifndef __ASSEMBLER__\b[\s\S]*?(?:^#endif|(?![\s\S]))/gm;

/** The text without comments and the contents of strings, near enough for all three dialects. */
export function codeOf(lines: readonly string[]): string {
  return lines
    .map((line) => line.slice(0, SAMPLE_COLUMNS))
    .join('\n')
    .replace(C_ONLY_BLOCK, '')
    .replace(
      /(?<!include\s+)(?:"[^"\n]*"|'[^'\n]*')|;.*|\/\*[\s\S]*?(?:\*\/|$)|\/\/.*|#(?!\s*(?:include|define|make_)|\w+=\S*#).*/gi,
      (found) => (/^["']/.test(found) ? '""' : ''),
    )
    .replace(/\s*\n\s*/g, '\n')
    .trim();
}

/** The likeliest dialect first, and then any that the clues leave in doubt. */
export function likelyDialects(source: SourceText): Dialect[] {
  const code = codeOf(source.linesBetween(0, SAMPLE_LINES));
  const byExtension: Dialect = /\.s$/i.test(source.path) ? 'gas' : 'nasm';
  const score = (dialect: Dialect) =>
    CLUES[dialect].reduce(
      (sum, [weight, pattern]) => sum + (pattern.test(code) ? weight : 0),
      dialect === byExtension ? EXTENSION_WEIGHT : 0,
    );
  const ranked = DIALECTS.map((dialect) => ({ dialect, points: score(dialect) })).sort((a, b) => b.points - a.points);
  return ranked.filter(({ points }) => ranked[0].points - points < DECISIVE_LEAD).map(({ dialect }) => dialect);
}
