import type { FileContent, FileSystem, SourceFile, Span } from '../assembly.ts';
import { exceeded, Problem } from '../core/problem.ts';
import { builtInInclude } from '../libraries/index.ts';
import { LIMITS } from '../limits.ts';
import type { Dialect } from '../settings.ts';
import { baseName, folderOf, joinPath } from './paths.ts';
import { decodeSource, encodeString, type SourceText } from './source-text.ts';

const BUILT_IN = 'builtin:';

function sizeOf(content: FileContent): number {
  return typeof content === 'string' || content instanceof Uint8Array ? content.length : content.text.length;
}

function sourceFile(source: SourceText, dialect: Dialect): SourceFile {
  return {
    path: source.path,
    dialect,
    get lines() {
      return source.lines;
    },
  };
}

/** The files of one assembly, each read and decoded once. */
export class Sources {
  includeFolders: readonly string[] = [];
  private readonly contents = new Map<string, FileContent | undefined>();
  private readonly texts = new Map<string, SourceText>();
  private readonly dialects = new Map<string, Dialect>();

  constructor(private readonly fileSystem: FileSystem) {}

  get files(): SourceFile[] {
    return [...this.texts.values()].flatMap((source) => {
      const dialect = this.dialects.get(source.path);
      return dialect ? [sourceFile(source, dialect)] : [];
    });
  }

  get missingPaths(): string[] {
    return [...this.contents].filter(([, content]) => content === undefined).map(([path]) => path);
  }

  private read(path: string): FileContent | undefined {
    if (!this.contents.has(path)) this.contents.set(path, this.fileSystem.read(path));
    return this.contents.get(path);
  }

  /** Looks beside each of `neighbours`, in the include folders, among the built-in files, and one folder up. */
  find(name: string, neighbours: readonly string[], dialect?: Dialect): string | undefined {
    const beside = neighbours.filter((path) => !path.startsWith(BUILT_IN)).map(folderOf);
    // Projects are often built from the folder above their sources, and name their includes from there.
    return (
      this.search(name, [...beside, ...this.includeFolders]) ??
      this.findBuiltIn(name, dialect) ??
      this.search(name, beside.map(folderOf)) ??
      this.findByTail(name, beside)
    );
  }

  /** Source from another machine may name its includes by a full DOS path, whose end still fits here. */
  private findByTail(name: string, folders: readonly string[]): string | undefined {
    const parts = /^[a-z]:/i.test(name) ? name.split(/[\\/:]+/) : [];
    for (let start = 1; start < parts.length; start++) {
      const found = this.search(parts.slice(start).join('/'), folders);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private search(name: string, folders: readonly string[]): string | undefined {
    const paths = [...new Set(folders.map((folder) => joinPath(folder, name)))];
    return (
      paths.find((path) => this.read(path) !== undefined) ??
      paths.map((path) => this.matchCase(path)).find((path) => path && this.read(path) !== undefined)
    );
  }

  private findBuiltIn(name: string, dialect?: Dialect): string | undefined {
    const key = baseName(name).toLowerCase();
    const text = dialect && builtInInclude(dialect, key);
    if (text === undefined) return undefined;
    this.contents.set(BUILT_IN + key, text);
    return BUILT_IN + key;
  }

  /** The path as the file system spells it. */
  private matchCase(path: string): string | undefined {
    const folder = folderOf(path);
    const wanted = baseName(path).toLowerCase();
    if (!this.fileSystem.list || folder === path || wanted === '..' || wanted === '.') return undefined;
    const actualFolder = this.fileSystem.list(folder) ? folder : this.matchCase(folder);
    const names = actualFolder === undefined ? undefined : this.fileSystem.list(actualFolder);
    const name = names?.find((candidate) => candidate.toLowerCase() === wanted);
    return actualFolder === undefined || name === undefined ? undefined : joinPath(actualFolder, name);
  }

  notFound(name: string, span?: Span): Problem {
    const message = `Cannot find \`${name}\` beside this file or in an include folder. Check the name, or add its folder to the include folders (\`-I\`).`;
    return new Problem('file-not-found', message, span);
  }

  /** Throws if the file cannot be used as source. Only a file that is given a dialect counts as part of the program. */
  text(path: string, dialect?: Dialect, span?: Span): SourceText {
    const source = this.texts.get(path) ?? this.decode(path, span);
    this.texts.set(path, source);
    if (dialect) this.dialects.set(path, dialect);
    return source;
  }

  private decode(path: string, span?: Span): SourceText {
    const content = this.read(path);
    if (content === undefined) throw new Problem('file-not-found', `Cannot read \`${path}\`.`, span);
    if (sizeOf(content) > LIMITS.sourceSize) throw exceeded(LIMITS.sourceSize, 'bytes in a source file', '', span);
    const source = decodeSource(path, content);
    if (source) return source;
    throw new Problem('not-text', `\`${baseName(path)}\` is a binary file, not assembly source.`, span);
  }

  bytes(path: string): Uint8Array {
    const content = this.read(path) ?? '';
    if (content instanceof Uint8Array) return content;
    return typeof content === 'string' ? encodeString(content) : (content.saved ?? encodeString(content.text));
  }

  line(path: string, line: number): string {
    return this.texts.get(path)?.line(line) ?? '';
  }

  encode(text: string, path: string): Uint8Array {
    return encodeString(text, this.texts.get(path)?.codePage);
  }
}
