import { CPU_MODELS } from '../../isa/cpu-models.ts';
import { PROCESSOR_MODES } from '../../isa/modes.ts';
import { TARGETS } from '../../isa/targets.ts';
import type { Span } from '../assembly.ts';
import type { Diagnostics } from '../core/diagnostics.ts';
import { alternatives } from '../core/problem.ts';
import { closestWord, misspelled } from '../core/spelling.ts';
import { DIALECTS, type Options } from '../settings.ts';
import { folderOf, joinPath } from '../source/paths.ts';
import type { SourceText } from '../source/source-text.ts';

/** The keys of an `x86lab:` comment that take one of a few values. */
export const COMMENT_CHOICES: Readonly<Record<string, readonly string[]>> = {
  dialect: DIALECTS,
  target: TARGETS,
  mode: PROCESSOR_MODES,
  cpl: ['0', '1', '2', '3'],
  cpu: CPU_MODELS,
};

export const COMMENT_KEYS = [...Object.keys(COMMENT_CHOICES), 'link', 'include', 'define'];

export interface CommentSettings {
  readonly options: Options;
  readonly links: ReadonlyArray<{ readonly name: string; readonly span: Span }>;
}

const MARK = /^(?:[^"'`]*?(?:;|#|\/\/|\/\*)|\s*\*)[\s;#*/]*x86lab:/;
const ENTRY = /([^\s=]+)(?:=((?:"[^"]*"|[^\s"])*))?/g;

/** Reads all the `x86lab:` comments of a file. A later value for a key wins, and lists add up. */
export function readComments(source: SourceText, diagnostics: Diagnostics): CommentSettings {
  const { path } = source;
  const lines = source.includes('x86lab:') ? source.lines : [];
  const choices: Record<string, string | number> = {};
  const links: Array<{ name: string; span: Span }> = [];
  const includeFolders: string[] = [];
  const defines: Record<string, string> = {};
  for (let line = 0; line < lines.length; line++) {
    const mark = lines[line].includes('x86lab:') ? MARK.exec(lines[line]) : null;
    const entries = mark
      ? [
          ...lines[line]
            .slice(mark[0].length)
            .replace(/\*\/.*/, '')
            .matchAll(ENTRY),
        ]
      : [];
    // A comment that merely mentions the product sets nothing.
    if (!mark || entries[0]?.[2] === undefined) continue;
    for (const { 0: text, 1: key, 2: written = '', index } of entries) {
      const start = mark[0].length + index;
      const span = { file: path, line, start: start + text.length - written.length, end: start + text.length };
      const value = written.replaceAll('"', '');
      const allowed = Object.hasOwn(COMMENT_CHOICES, key) ? COMMENT_CHOICES[key] : undefined;
      if (!COMMENT_KEYS.includes(key)) {
        const message = `An \`x86lab:\` comment sets ${alternatives(COMMENT_KEYS)}, not \`${key}\`.`;
        diagnostics.report(
          misspelled(
            'bad-setting',
            message,
            { ...span, start, end: start + key.length },
            closestWord(key, COMMENT_KEYS),
          ),
          span,
        );
      } else if (allowed && !allowed.includes(value.toLowerCase())) {
        const message = `\`${key}\` must be ${alternatives(allowed)}.`;
        diagnostics.report(misspelled('bad-setting', message, span, closestWord(value, allowed)), span);
      } else if (allowed) {
        choices[key] = key === 'cpl' ? Number(value) : value.toLowerCase();
      } else if (key === 'define') {
        const [name, ...rest] = value.split('=');
        defines[name] = rest.join('=');
      } else {
        const names = value.split(',').filter(Boolean);
        if (key === 'link') links.push(...names.map((name) => ({ name, span })));
        else includeFolders.push(...names.map((name) => joinPath(folderOf(path), name)));
      }
    }
  }
  return { options: { ...(choices as Options), includeFolders, defines }, links };
}
