import { DataStatement } from '../core/data-statements.ts';
import type { Module } from '../core/module.ts';
import type { Statement } from '../core/statement.ts';

/**
 * The first and the last statement of a module's code, in one section if it is named. Bytes with no label that touch the
 * code count as code, since `db` is how people write a prefix or an opcode that the assembler would refuse.
 */
export function codeExtent(module: Module, sectionName?: string): { first: Statement; last: Statement } | undefined {
  const { statements } = module;
  const isInSection = ({ fragment }: Statement) => sectionName === undefined || fragment.section.name === sectionName;
  const isInstruction = (statement: Statement) => statement.kind === 'instruction' && isInSection(statement);
  const isLabelled = new Uint8Array(statements.length + 1);
  for (const { nextStatement } of module.symbols.all()) if (nextStatement >= 0) isLabelled[nextStatement] = 1;
  let first = statements.findIndex(isInstruction);
  let last = statements.findLastIndex(isInstruction);
  const section = statements[Math.max(first, 0)]?.fragment.section;
  const isLooseData = (index: number) =>
    statements[index] instanceof DataStatement && statements[index].fragment.section === section && !isLabelled[index];
  if (first < 0) {
    if (!isLooseData(0) || !section.attributes.isExecutable) return undefined;
    first = last = 0;
  }
  let start = first;
  while (isLooseData(start - 1)) start--;
  // Otherwise they continue a table that has a label.
  if (statements[start - 1]?.fragment.section !== section) first = start;
  while (isLooseData(last + 1)) last++;
  return { first: statements[first], last: statements[last] };
}
