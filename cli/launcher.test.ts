import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commandPath } from '../test/support/command.ts';
import { projectRoot, scratchFolder } from '../test/support/outside.ts';

const folder = scratchFolder();
const example = (name) => join(projectRoot, 'examples', name);
const EXAMPLES = readdirSync(example(''), { recursive: true }).filter((name) => /\.(asm|s)$/.test(name));
const HELLO = { status: 0, stdout: 'Hello, x86!\n', stderr: '' };

function outcomeOf(script, args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
    input: '6\n',
    encoding: 'latin1',
  });
  return { status, stdout, stderr };
}

describe('the command in parts', () => {
  const expectAsWhole = (args) =>
    expect(outcomeOf(commandPath, args)).toEqual(outcomeOf(join(dirname(commandPath), 'command.whole.js'), args));

  it.each(EXAMPLES)('runs %s as the whole bundle does', (name) => {
    expectAsWhole(['run', example(name), '--max-instructions', '20000']);
  });

  it('runs with code caches that this Node rejects', () => {
    const copy = join(folder, 'copy');
    cpSync(dirname(commandPath), copy, { recursive: true });
    const parts = join(copy, 'command.parts');
    for (const name of readdirSync(parts)) if (name.endsWith('.cache')) writeFileSync(join(parts, name), 'other');
    expect(outcomeOf(join(copy, 'x86lab.js'), ['run', example('linux/hello.asm')])).toEqual(HELLO);
  });
});
