import { assemble } from '../index.ts';

/** A file system in memory, from `{ path: content }`. */
export function memoryFiles(contents) {
  return {
    read: (path) => (Object.hasOwn(contents, path) ? contents[path] : undefined),
    list(folder) {
      const prefix = folder === '.' ? '' : `${folder}/`;
      const inside = Object.keys(contents).filter((path) => path.startsWith(prefix));
      return inside.length > 0 ? inside.map((path) => path.slice(prefix.length).split('/')[0]) : undefined;
    },
  };
}

/** Assembles one text as `main.asm`. `files` are more files to include or link, and the other options are flags. */
export function assembleText(
  text,
  { files = {}, path = 'main.asm', purpose = undefined, isImageOnly = false, ...flags } = {},
) {
  return assemble({ paths: [path], files: memoryFiles({ [path]: text, ...files }), flags, purpose, isImageOnly });
}

export const toHex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');

/** `line: severity code: message` for each diagnostic, with lines counted from 1. */
export function problemsOf({ diagnostics }) {
  return diagnostics.map(({ span, severity, code, message }) => `${span.line + 1}: ${severity} ${code}: ${message}`);
}

/** The flat image of a text in hex. It throws on any error. */
export function flatHex(text, options = {}) {
  const assembly = assembleText(text, { format: 'bin', ...options });
  if (!assembly.image) throw new Error(problemsOf(assembly).join('\n'));
  return toHex(assembly.image.bytes);
}
