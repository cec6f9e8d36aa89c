import type { Origin } from '../../assembly.ts';
import { Problem } from '../../core/problem.ts';
import { closestWord, misspelled } from '../../core/spelling.ts';
import type { Token } from '../tokens.ts';
import { CONDITION_NAMES, findCondition } from './conditions.ts';
import type { Expander } from './expansion.ts';

interface OpenConditional {
  /** `waiting` for a branch that holds, or `done` with the one that did. */
  state: 'taking' | 'waiting' | 'done';
  hasElse: boolean;
  readonly origin: Origin;
}

/** The open `%if` blocks of one file or macro body. */
export class Conditionals {
  isSkipping = false;
  private readonly open: OpenConditional[] = [];

  constructor(private readonly expander: Expander) {}

  static handles(directive: string | undefined): boolean {
    return directive !== undefined && /^%(?:if|elif|else$|endif$)/.test(directive);
  }

  /** `line` gives the tokens with parameters filled in, which must not be tried for a condition that does not count. */
  obey(at: Token, line: () => readonly Token[]): void {
    const name = at.text.toLowerCase();
    const { origin } = this.expander.environment.module;
    if (name.startsWith('%if')) this.open.push({ state: this.isSkipping ? 'done' : 'waiting', hasElse: false, origin });
    const current = this.open.at(-1);
    if (!current) throw new Problem('unclosed-block', `\`${at.text}\` has no \`%if\` before it.`, at);
    if (name === '%endif') {
      this.open.pop();
      this.isSkipping = (this.open.at(-1)?.state ?? 'taking') !== 'taking';
      return;
    }
    const isCandidate = current.state === 'waiting';
    // If the condition cannot be worked out, no branch is taken.
    current.state = 'done';
    this.isSkipping = true;
    if (current.hasElse)
      throw new Problem('unclosed-block', `\`${at.text}\` cannot come after \`%else\`.`, at, { severity: 'warning' });
    current.hasElse = name === '%else';
    if (isCandidate) current.state = current.hasElse || this.holds(line()) ? 'taking' : 'waiting';
    this.isSkipping = current.state !== 'taking';
  }

  private holds(tokens: readonly Token[]): boolean {
    const at = tokens[0];
    const name = at.text.toLowerCase();
    const stem = name.startsWith('%if') ? '%if' : '%elif';
    const condition = findCondition(name.slice(stem.length));
    if (condition) return condition(tokens.slice(1), this.expander);
    const suggestion = closestWord(
      name,
      CONDITION_NAMES.map((suffix) => stem + suffix),
    );
    throw misspelled('unknown-directive', `\`${at.text}\` is not a directive.`, at, suggestion);
  }

  reportUnclosed(): void {
    for (const { origin } of this.open) {
      this.expander.environment.module.report(new Problem('unclosed-block', 'This has no `%endif`.'), origin);
    }
  }
}
