import type { CpuModel } from '../isa/cpu-models.ts';
import type { Form } from '../isa/forms.ts';
import type { Bitness } from '../isa/modes.ts';
import type { Dialect, Options, OutputFormat, Settings } from './settings.ts';

/** Text from an editor, with the bytes last saved, which tell the code page of its strings. */
export interface EditedFile {
  readonly text: string;
  readonly saved?: Uint8Array;
}

export type FileContent = string | Uint8Array | EditedFile;

/** Paths are joined and split at `/` only, so they may as well be the paths of URIs. */
export interface FileSystem {
  /** Gives nothing for a file that is absent, unreadable or off limits. */
  read(path: string): FileContent | undefined;
  /** The names in a folder. It lets an include be found when its name is written in the wrong case. */
  list?(folder: string): readonly string[] | undefined;
}

export interface AssembleRequest {
  /** The modules to link. The `link=` entries of their `x86lab:` comments add to them. */
  readonly paths: readonly string[];
  readonly files: FileSystem;
  /** Editor settings, which override detection and yield to an `x86lab:` comment. */
  readonly settings?: Options;
  /** Flags or launch attributes, which override everything. */
  readonly flags?: Options;
  /**
   * `check` accepts what the rest of a larger program would supply: unresolved externs and a missing entry point.
   * `build` refuses built-in library routines, which exist only in the simulator. The default is `run`.
   */
  readonly purpose?: 'check' | 'build' | 'run';
  /** Lets `items`, `symbols` and `macros` be left empty, which saves much time and memory on a large program. */
  readonly isImageOnly?: boolean;
}

/** Part of one line. Lines and columns count from 0, and columns are UTF-16 code units. */
export interface Span {
  readonly file: string;
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

/** A line as the assembler met it: where its text is written, and what brought that text in. */
export interface Origin {
  readonly file: string;
  readonly line: number;
  /** Of a line that is continued. */
  readonly lastLine?: number;
  readonly via?: Expansion;
}

export interface Expansion {
  readonly kind: 'include' | 'macro' | 'repeat';
  /** Of the included file, the macro or the repeat directive. */
  readonly name: string;
  /** The line that holds the include, the macro call or the start of the repeat. */
  readonly site: Origin;
}

export interface QuickFix {
  readonly title: string;
  readonly edits: ReadonlyArray<{ readonly span: Span; readonly text: string }>;
}

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  /** One of those listed in docs/dialects.md. */
  readonly code: string;
  readonly message: string;
  /** A mistake inside a macro is shown at the outermost call. */
  readonly span: Span;
  /** The macro bodies and includes that led here, and related places such as an earlier definition. */
  readonly notes: ReadonlyArray<{ readonly span: Span; readonly message: string }>;
  readonly fixes: readonly QuickFix[];
}

export interface Section {
  readonly name: string;
  /** As its labels see it. In an EXE it is the offset from `segment`. */
  readonly address: bigint;
  /** In an EXE only: the paragraph, counted from where the program is loaded. */
  readonly segment?: number;
  /** In a flat image or a COM file only: where `address` lies in it. A leading `ORG` that is left out makes it negative. */
  readonly fileOffset?: number;
  readonly size: number;
  readonly isExecutable: boolean;
  readonly isWritable: boolean;
  /** False for debug information, notes and structure layouts. */
  readonly isLoaded: boolean;
}

/** What one statement put in a section. */
export interface Item {
  readonly kind: 'instruction' | 'data' | 'reserved' | 'padding';
  readonly origin: Origin;
  readonly section: Section;
  /** In an EXE it is the offset from `section.segment`. */
  readonly address: bigint;
  readonly size: number;
  /** As linked. Empty in a section that has no contents, such as `.bss`. */
  readonly bytes: Uint8Array;
  readonly bitness: Bitness;
  readonly form?: Form;
}

export interface DataType {
  /** As the source spells it: `dd`, `.long`, `DWORD`, or the name of a structure. */
  readonly name: string;
  /** Of one element, in bytes. */
  readonly size: number;
  readonly count: number;
  readonly holds: 'integer' | 'signed' | 'float' | 'text' | 'structure';
}

export interface SymbolInfo {
  /** In full: `main.loop` for the local label `.loop`. */
  readonly name: string;
  /** A `field` is an offset in a structure, and a `local` an offset from the frame pointer. */
  readonly kind: 'label' | 'procedure' | 'data' | 'constant' | 'field' | 'local' | 'type' | 'section' | 'external';
  /** The address or the value. Absent when it could not be worked out. */
  readonly value?: bigint;
  /** Absent for a plain number. */
  readonly section?: Section;
  readonly type?: DataType;
  /** Made up by the assembler, or numbered like `1:` and `%%x`: it has no name that a user could look up. */
  readonly isAnonymous: boolean;
  readonly isGlobal: boolean;
  /** The label, procedure or structure that it is local to. */
  readonly scope?: string;
  /** The path of the module that it belongs to. */
  readonly module: string;
  /** For an external that no module defines, its declaration. */
  readonly definition?: Span;
  /** Every other mention, in all modules. A span covers the name as written there, so `.loop` or `main.loop`. */
  readonly references: readonly Span[];
}

export interface MacroInfo {
  readonly name: string;
  /** A `define` replaces a word within a line, and a `macro` stands for whole lines. */
  readonly kind: 'define' | 'macro';
  readonly parameters: readonly string[];
  readonly body: string;
  /** Absent for a built-in one and for one from the options. */
  readonly definition?: Span;
  readonly uses: readonly MacroUse[];
}

export interface MacroUse {
  readonly span: Span;
  /** The text that this use stood for. */
  readonly expansion: string;
}

export interface Include {
  /** Of the name. */
  readonly span: Span;
  /** Absent if it was not found. */
  readonly path?: string;
}

export interface SourceFile {
  /** A built-in include file has the path `builtin:NAME`. */
  readonly path: string;
  readonly dialect: Dialect;
  readonly lines: readonly string[];
}

/** An address that stands for something in the simulator's built-in library. */
export interface Import {
  readonly name: string;
  /** A function is a `ret` for the simulator to hook. Data is a writable slot for it to fill. */
  readonly kind: 'function' | 'data';
  readonly address: bigint;
}

/** The linked program, as a file of its format. */
export interface Image {
  readonly format: OutputFormat;
  readonly bytes: Uint8Array;
  /** The address of the first byte of a flat image or a COM file. */
  readonly origin: bigint;
  readonly entry: bigint;
  /** The entry is a `main`, which expects the C start-up to call it and to exit with its result. */
  readonly entersAtMain: boolean;
  /** Just past the code of the entry's section, which is where a `bare` snippet stops. */
  readonly codeEnd: bigint;
  /** Just past all that a flat image needs in memory, reserved space included. */
  readonly memoryEnd: bigint;
  readonly imports: readonly Import[];
}

export interface Assembly {
  readonly settings: Settings;
  /** In the order of the source. */
  readonly diagnostics: readonly Diagnostic[];
  /** Absent if there is any error. */
  readonly image?: Image;
  /** The modules and all that they include. */
  readonly files: readonly SourceFile[];
  /** Every path that was asked for and not found. A host that cannot read at once fetches these and tries again. */
  readonly missingPaths: readonly string[];
  readonly includes: readonly Include[];
  readonly sections: readonly Section[];
  /** In the order of assembly. */
  readonly items: readonly Item[];
  readonly symbols: readonly SymbolInfo[];
  readonly macros: readonly MacroInfo[];
  /** What a line emitted, by itself or through the macros that it calls. */
  itemsAt(file: string, line: number): readonly Item[];
  /** The width of the code at a line, whether or not the line emitted any. */
  bitnessAt(file: string, line: number): Bitness;
  /** The processor that the options or a directive limit a line to. */
  cpuAt(file: string, line: number): CpuModel | undefined;
}
