import type { SourceText } from '../../source/source-text.ts';
import { tokenize } from '../lexer.ts';
import { Token } from '../tokens.ts';

/** Lines of one file: all of it, or the body of a macro or a repeat. A line without tokens keeps its place. */
export interface Block {
  readonly file: string;
  readonly start: number;
  readonly end: number;
  tokensAt(line: number): readonly Token[];
  /** The lower-case directive that a line starts with, if any. It is cheaper than `tokensAt`. */
  directiveAt(line: number): string | undefined;
  /** Only a whole file has it, and only for lines that are not joined with others. */
  textAt?(line: number): string | undefined;
}

const LEADING_DIRECTIVE = /^\s*(%[a-z]\w*)/i;

export function fileBlock(source: SourceText): Block {
  const { path, lineCount } = source;
  const hasContinuations = source.includes('\\\n');
  const isContinued = (line: number) => line + 1 < lineCount && source.line(line).endsWith('\\');
  const isJoined = (line: number) => hasContinuations && (isContinued(line - 1) || isContinued(line));
  return {
    file: path,
    start: 0,
    end: lineCount,
    tokensAt(line) {
      if (!isJoined(line)) return tokenize(source.line(line), path, line);
      if (isContinued(line - 1)) return [];
      let last = line;
      while (isContinued(last)) last++;
      return joinedTokens(source.linesBetween(line, last + 1), path, line);
    },
    textAt: (line) => (isJoined(line) ? undefined : source.line(line)),
    directiveAt: (line) =>
      hasContinuations && isContinued(line - 1)
        ? undefined
        : LEADING_DIRECTIVE.exec(source.line(line))?.[1].toLowerCase(),
  };
}

/** A backslash at the end joins lines before anything else is read. Each token is placed on the line where it starts. */
function joinedTokens(lines: readonly string[], file: string, firstLine: number): Token[] {
  const pieces = lines.map((text, i) => (i + 1 < lines.length ? text.slice(0, -1) : text));
  let index = 0;
  let offset = 0;
  return tokenize(pieces.join(''), file, firstLine).map(({ kind, text, isSpaced, start, end }) => {
    while (start >= offset + pieces[index].length) offset += pieces[index++].length;
    return new Token(
      kind,
      text,
      isSpaced,
      file,
      firstLine + index,
      start - offset,
      Math.min(end - offset, pieces[index].length),
    );
  });
}

/** Part of a block, split into tokens once for all the times that it will be read. */
export function storedBlock(outer: Block, start: number, end: number): Block {
  const tokens: Array<readonly Token[]> = [];
  const directives: Array<string | undefined> = [];
  for (let line = start; line < end; line++) directives.push(outer.directiveAt(line));
  return {
    file: outer.file,
    start,
    end,
    tokensAt(line) {
      tokens[line - start] ??= outer.tokensAt(line);
      return tokens[line - start];
    },
    directiveAt: (line) => directives[line - start],
  };
}

/** The line that closes the block which opens at `line`, or the end of `block` if none does. */
export function closingLine(block: Block, line: number, opens: RegExp, closes: RegExp): number {
  let depth = 1;
  for (let i = line + 1; i < block.end; i++) {
    const directive = block.directiveAt(i);
    if (directive && opens.test(directive)) depth++;
    else if (directive && closes.test(directive) && --depth === 0) return i;
  }
  return block.end;
}
