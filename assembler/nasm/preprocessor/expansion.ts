import { exceeded, Problem } from '../../core/problem.ts';
import { LIMITS } from '../../limits.ts';
import { numberTokens, type Token, textOf } from '../tokens.ts';
import { type Arguments, bindArguments, closingParenthesis, splitArguments } from './arguments.ts';
import type { Define } from './defines.ts';
import type { Environment } from './environment.ts';
import { findFunction, quoted } from './functions.ts';
import { AFTER_DEFINES, LineBuilder, paste } from './pasting.ts';

/** Pasting can make new names to expand, which can paste again. */
const MAX_ROUNDS = 1000;

function accepts({ parameters }: Define, count: number): boolean {
  if (!parameters) return false;
  return (
    parameters.length === count || (count > parameters.length && parameters[parameters.length - 1].flags.includes('+'))
  );
}

function parameterIndex({ parameters }: Define, token: Token | undefined): number {
  return parameters && token?.kind === 'word' ? parameters.findIndex(({ name }) => name === token.text) : -1;
}

/** Replaces the single-line macros in a line. */
export class Expander {
  private work = 0;
  private depth = 0;

  constructor(readonly environment: Environment) {}

  /** Gives the same array if there is nothing to replace. */
  expand(line: readonly Token[]): readonly Token[] {
    return line.some(this.isActive) ? this.expandFully(line) : line;
  }

  private expandFully(line: readonly Token[]): readonly Token[] {
    if (this.depth === 0) this.work = 0;
    let tokens = line;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const builder = new LineBuilder();
      this.expandInto(builder, tokens);
      tokens = paste(builder.tokens, AFTER_DEFINES, true);
      if (tokens === builder.tokens) return tokens;
    }
    throw exceeded(MAX_ROUNDS, 'rounds of pasting in one line');
  }

  private readonly isActive = (token: Token): boolean => {
    const { environment } = this;
    if (token.kind === 'word')
      return environment.mayBeMacro(token) && environment.findDefines(token.text) !== undefined;
    return token.kind === 'context' || token.kind === 'directive' || token.text === '%+';
  };

  private expandInto(builder: LineBuilder, tokens: readonly Token[]): void {
    this.work += tokens.length + 1;
    if (this.work > LIMITS.lineTokens) throw exceeded(LIMITS.lineTokens, 'tokens from the defines in one line');
    this.environment.countWork(tokens.length + 1, this.depth);
    for (let i = 0; i < tokens.length; i++) {
      const before = builder.tokens.length;
      if (this.isActive(tokens[i])) i = this.expandOne(builder, this.environment.resolve(tokens[i]), tokens, i);
      else builder.push(tokens[i]);
      // An expansion may end in the name of a macro whose arguments follow it.
      const opensList = i + 1 < tokens.length && tokens[i + 1].text === '(';
      const last = opensList && builder.tokens.length > before ? builder.tokens.at(-1) : undefined;
      if (last?.kind === 'word' && last !== tokens[i] && this.environment.findDefines(last.text)?.[0].parameters) {
        builder.tokens.pop();
        i = this.expandOne(builder, last, tokens, i);
      }
    }
  }

  /** `token` stands at `position`. Gives the position of the last token that it used up. */
  private expandOne(builder: LineBuilder, token: Token, tokens: readonly Token[], position: number): number {
    const isName = (token.kind === 'word' || token.kind === 'directive') && !token.isSpent;
    const name = token.text.startsWith('%{') ? token.text.slice(2, -1) : token.text;
    const defines = isName ? this.environment.findDefines(name) : undefined;
    const plain = defines?.find(({ parameters }) => !parameters);
    if (plain) {
      this.substitute(builder, plain, token, []);
      return position;
    }
    if (token.kind === 'directive' && name.startsWith('%!')) {
      throw new Problem('unsupported', 'Environment variables are not supported. Pass the value with `-D`.', token);
    }
    const builtIn = token.kind === 'directive' ? findFunction(name) : undefined;
    if ((defines || builtIn) && tokens[position + 1]?.text === '(') {
      const end = closingParenthesis(tokens, position + 1);
      const written = splitArguments(tokens.slice(position + 2, end), true);
      const define = defines?.find((candidate) => accepts(candidate, written.values.length));
      if (define && !define.isExpanding)
        this.substitute(builder, define, token, this.argumentsFor(define, written, token));
      else if (builtIn)
        builder.replace(
          token,
          this.nested(() => builtIn(written, token, this)),
        );
      if (define ? !define.isExpanding : builtIn) return end;
    }
    builder.push(token);
    return position;
  }

  private nested<T>(action: () => T): T {
    this.depth++;
    try {
      return action();
    } finally {
      this.depth--;
    }
  }

  private argumentsFor({ parameters = [] }: Define, written: Arguments, use: Token): Array<readonly Token[]> {
    const values = bindArguments(written, parameters.length, parameters[parameters.length - 1].flags.includes('+'));
    return values.map((value, i) => {
      const { flags } = parameters[i];
      const builder = new LineBuilder();
      this.nested(() => this.expandInto(builder, value));
      const finished = () => this.nested(() => this.expand(builder.tokens));
      const tokens = flags.includes('=') ? numberTokens(this.environment.evaluate(finished()), use) : builder.tokens;
      return flags.includes('&') ? [quoted(flags.includes('=') ? tokens : finished(), use, this.environment)] : tokens;
    });
  }

  private filledBody(define: Define, use: Token, values: ReadonlyArray<readonly Token[]>): readonly Token[] {
    const { body, parameters } = define;
    if (typeof body === 'function') return body(use);
    if (!parameters && !body.some(({ kind }) => kind === 'directive')) return body;
    const builder = new LineBuilder();
    for (let i = 0; i < body.length; i++) {
      const token = body[i];
      const index = parameterIndex(define, token);
      if (index >= 0) builder.replace(token, values[index]);
      else if (token.text[0] !== '%') builder.push(token);
      else if (token.text === '%,')
        builder.replace(
          token,
          values[parameterIndex(define, body[i + 1])]?.length === 0 ? [] : [token.becomes('symbol', ',')],
        );
      else if (/^%\*?\?$/.test(token.text)) builder.replace(token, [use]);
      else builder.push(/^%\*?\?\?$/.test(token.text) ? token.becomes('word', define.name) : token);
    }
    return builder.tokens;
  }

  private substitute(builder: LineBuilder, define: Define, use: Token, values: ReadonlyArray<readonly Token[]>): void {
    if (define.isExpanding) {
      builder.push(use.spent());
      return;
    }
    const start = builder.tokens.length;
    const body = this.filledBody(define, use, values);
    builder.open(use);
    define.isExpanding = true;
    this.depth++;
    try {
      this.expandInto(builder, body);
    } finally {
      define.isExpanding = false;
      this.depth--;
    }
    builder.close();
    if (define.record?.isNewUse(use)) {
      const text = textOf(builder.tokens.slice(start));
      define.record.record(use, () => text);
    }
  }
}
