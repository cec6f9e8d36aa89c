import { MacroRecord } from '../../core/macro-record.ts';
import type { Module } from '../../core/module.ts';
import { Problem } from '../../core/problem.ts';
import { ExpressionReader } from '../expressions.ts';
import { classify } from '../keywords.ts';
import type { State } from '../state.ts';
import { type Token, textOf } from '../tokens.ts';
import { type Define, type DefineParameter, MacroTable } from './defines.ts';
import type { Macro } from './macros.ts';
import { AS_TEXT, paste } from './pasting.ts';
import { standardDefine } from './standard-defines.ts';

const MAX_ALIAS_DEPTH = 100;
const TOKENS_PER_LINE = 6;

export interface Context {
  name: string;
  readonly id: number;
}

export interface DefineOptions {
  readonly ignoresCase?: boolean;
  readonly parameters?: readonly DefineParameter[];
  readonly isAlias?: boolean;
  /** It does not come from a line of the user's. */
  readonly isBuiltIn?: boolean;
}

/** All that the preprocessor has been told so far. */
export class Environment {
  readonly module: Module;
  readonly defines = new MacroTable<Define>();
  readonly macros = new MacroTable<Macro>();
  readonly contexts: Context[] = [];
  readonly packages = new Set<string>();
  followsAliases = true;
  /** A macro has had the name of an instruction, a register or the like. */
  hasRedefinedKeyword = false;
  /** Where `%arg` and `%local` put the next name. */
  frame = { pointer: 'ebp', slotSize: 4, argumentOffset: 8, localOffset: 0 };
  private lastId = 0;
  private readonly records = new Map<string, MacroRecord>();

  constructor(readonly state: State) {
    this.module = state.module;
  }

  /** Work on tokens counts towards the limit on expanded lines. */
  countWork(tokens: number, depth = 0): void {
    this.module.countExpandedLines(tokens / TOKENS_PER_LINE, depth);
  }

  /** For the labels that are local to a macro call or a context. */
  newId(): number {
    return ++this.lastId;
  }

  /** Turns `%$name` into the word that it stands for in its context. */
  resolve(token: Token): Token {
    if (token.kind !== 'context') return token;
    const [, dollars = '', name] = /^%\{?(\$+)([^}]*)/.exec(token.text) ?? [];
    const context = this.contexts.at(-dollars.length);
    if (context) return token.becomes('word', `..@${context.id}.${name}`);
    throw new Problem(
      'bad-directive',
      `\`${token.text}\` belongs to a context, and not enough are open. Open one with \`%push\`.`,
      token,
    );
  }

  /** False for a keyword, unless some keyword has been redefined. It saves looking most words up. */
  mayBeMacro(token: Token): boolean {
    return token.kind === 'word' && (this.hasRedefinedKeyword || !token.word?.isKeyword);
  }

  findDefines(name: string): readonly Define[] | undefined {
    return (
      this.defines.find(name) ?? (name[0] === '_' && name[1] === '_' ? standardDefine(name, this.state) : undefined)
    );
  }

  /** The name that an alias leads to in the end. */
  throughAliases(name: string): string {
    let target = name;
    for (let i = 0; this.followsAliases && i < MAX_ALIAS_DEPTH; i++) {
      const alias = this.defines.find(target)?.find(({ isAlias }) => isAlias);
      if (!alias || typeof alias.body === 'function') break;
      target = alias.body[0].text;
    }
    return target;
  }

  define(nameToken: Token, body: readonly Token[], options: DefineOptions = {}): void {
    const { ignoresCase = false, parameters, isAlias } = options;
    const name = isAlias ? nameToken.text : this.throughAliases(nameToken.text);
    this.hasRedefinedKeyword ||= classify(
      name === nameToken.text ? nameToken : nameToken.becomes('word', name),
    ).isKeyword;
    const record = this.module.context.isImageOnly ? undefined : this.recordOf(name, nameToken, body, options);
    const define: Define = { name, parameters, body, isAlias, record, isExpanding: false };
    this.defines.add(
      name,
      ignoresCase,
      define,
      (old) => !old.parameters || !parameters || old.parameters.length === parameters.length,
    );
  }

  private recordOf(
    name: string,
    nameToken: Token,
    body: readonly Token[],
    { parameters = [], isBuiltIn }: DefineOptions,
  ): MacroRecord | undefined {
    // A counter that is assigned in a loop is one macro to the editor.
    const key = `${nameToken.line}:${nameToken.start}:${name}:${nameToken.file}`;
    let record = this.records.get(key);
    if (!record && !name.startsWith('..@')) {
      const names = parameters.map((parameter) => parameter.name);
      record = new MacroRecord(name, 'define', names, () => textOf(body), isBuiltIn ? undefined : nameToken);
      this.records.set(key, record);
      this.module.macros.push(record);
      this.defines.find(name)?.[0].record?.record(nameToken);
    }
    return record;
  }

  /** Takes tokens that are expanded already. */
  reader(tokens: readonly Token[]): ExpressionReader {
    this.state.startLine();
    return new ExpressionReader(paste(tokens, AS_TEXT), this.state);
  }

  evaluate(tokens: readonly Token[]): bigint {
    const reader = this.reader(tokens);
    const value = reader.number();
    reader.expectEnd('an operator');
    return value;
  }
}
