import { expect, it } from 'vitest';
import { seededRandom } from '../test/support/random.ts';
import { DIALECTS } from './index.ts';
import { largeProgram } from './nasm/testing/large-program.mjs';
import { assembleText, problemsOf } from './testing/assemble-text.ts';
import { mutatedProgram } from './testing/fuzz.ts';

function expectSameResult(text, options) {
  const [whole, lean] = [false, true].map((isImageOnly) => assembleText(text, { ...options, isImageOnly }));
  expect(lean.diagnostics, text).toEqual(whole.diagnostics);
  expect(lean.image, text).toEqual(whole.image);
  return lean;
}

it('a large program has the same image when nothing else is asked for', () => {
  expect(expectSameResult(largeProgram(2000), { format: 'bin' }).image.bytes.length).toBeGreaterThan(5000);
});

it.each(DIALECTS)('damaged %s source has the same diagnostics when only the image is asked for', (dialect) => {
  const random = seededRandom(2);
  for (let i = 0; i < 100; i++) expectSameResult(mutatedProgram(dialect, random), { dialect });
});

it('each instruction in a section without contents still gets its warning', () => {
  const assembly = expectSameResult('section .bss\nnop\nnop\n', { format: 'bin' });
  expect(problemsOf(assembly)).toEqual([2, 3].map((line) => expect.stringContaining(`${line}: warning data-in-bss`)));
});
