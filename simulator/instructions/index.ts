import { notSimulated } from '../../isa/exceptions/operation.ts';
import { type Form, perForm } from '../../isa/forms.ts';
import type { Family, Semantics, Translation } from '../translator/translation.ts';
import { integerFamilies } from './integer/index.ts';
import { inMmxState, usesMmx } from './mmx-state.ts';
import { refusalOf } from './prerequisites.ts';
import { sseFloatFamilies } from './sse-float/index.ts';
import { systemFamilies } from './system/index.ts';
import { vectorFamilies } from './vector/index.ts';
import { x87Families } from './x87/index.ts';

/** The most used first, because the command loads each only when a search gets to it. */
const GROUPS = [integerFamilies, systemFamilies, vectorFamilies, sseFloatFamilies, x87Families];
const VEX_GROUPS = [integerFamilies, vectorFamilies, sseFloatFamilies];

function semanticsNamed(key: string, groups: ReadonlyArray<readonly Family[]>): Semantics | undefined {
  for (const families of groups) {
    for (let i = 0; i < families.length; i++) if (Object.hasOwn(families[i], key)) return families[i][key];
  }
  return undefined;
}

/** The name under which a family lists the form: its mnemonic, unless that stands for unrelated instructions. */
function familyKey({ mnemonic, operands, memoryType }: Form): string {
  if (operands.includes('seg_rSI') || operands.includes('es_rDI')) return mnemonic.slice(0, -1);
  if (mnemonic === 'mov') {
    if (operands[0] === 'seg_reg') return 'mov-segment';
    if (operands.includes('cr_reg')) return 'mov-control';
    if (operands.includes('dr_reg')) return 'mov-debug';
  }
  if (mnemonic === 'pop' && /^[c-gs]s$/.test(operands[0])) return 'pop-segment';
  const isFar = /^(jmp|call)$/.test(mnemonic) && (operands[0].startsWith('farbr') || memoryType.startsWith('SegPtr'));
  return isFar ? `${mnemonic}-far` : mnemonic;
}

export const semanticsOf = perForm((form): Semantics | undefined => {
  const key = familyKey(form);
  return form.encoding === 'VEX'
    ? (semanticsNamed(key, VEX_GROUPS) ?? semanticsNamed(key.slice(1), VEX_GROUPS))
    : semanticsNamed(key, GROUPS);
});

export const isSystemForm = perForm((form) => {
  const key = familyKey(form);
  return !integerFamilies.some((family) => key in family) && systemFamilies.some((family) => key in family);
});

export function translateInstruction(t: Translation): void {
  const semantics = refusalOf(t) ?? semanticsOf(t.form);
  if (!semantics) t.raise(notSimulated, { feature: `a part of ${t.form.features.join(' and ')}` });
  else if (usesMmx(t)) inMmxState(t, semantics);
  else semantics(t);
}
