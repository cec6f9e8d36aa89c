import type { CpuModel } from '../../isa/cpu-models.ts';
import type { Bitness } from '../../isa/modes.ts';
import type {
  Assembly,
  Diagnostic,
  Image,
  Include,
  Item,
  MacroInfo,
  Origin,
  Section,
  SourceFile,
  SymbolInfo,
} from '../assembly.ts';
import type { Module } from '../core/module.ts';
import { plainSpan } from '../core/problem.ts';
import type { ModuleSection } from '../core/section.ts';
import type { Linked } from '../link/link.ts';
import type { Settings } from '../settings.ts';
import type { Sources } from '../source/sources.ts';
import { StatementItem } from './item.ts';
import { symbolInfos } from './symbol-infos.ts';

function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** The lines that led to this one, outermost first. */
function trailOf(origin: Origin): Origin[] {
  return origin.via ? [...trailOf(origin.via.site), origin] : [origin];
}

/** Orders two lines as the assembler met them. */
function compareTrails(a: readonly Origin[], b: readonly Origin[]): number {
  const depth = a.findIndex((step, i) => step.line !== b[i]?.line);
  return depth < 0 || depth >= b.length ? a.length - b.length : a[depth].line - b[depth].line;
}

/** The result of `assemble`. Most callers want little of it, so each part is made when it is first asked for. */
export class LinkedAssembly implements Assembly {
  readonly diagnostics: readonly Diagnostic[];
  readonly files: readonly SourceFile[];
  readonly missingPaths: readonly string[];

  constructor(
    readonly settings: Settings,
    sources: Sources,
    earlyDiagnostics: readonly Diagnostic[],
    private readonly modules: readonly Module[],
    private readonly linked: Linked | undefined,
    private readonly isImageOnly = false,
  ) {
    this.files = sources.files;
    this.missingPaths = sources.missingPaths;
    const order = new Map(this.files.map(({ path }, i) => [path, i]));
    const rank = ({ span }: Diagnostic) => order.get(span.file) ?? -1;
    this.diagnostics = [...earlyDiagnostics, ...modules.flatMap((module) => module.diagnostics.all)].sort(
      (a, b) => rank(a) - rank(b) || a.span.line - b.span.line || a.span.start - b.span.start,
    );
  }

  private readonly madeImage = lazy(() =>
    this.diagnostics.some(({ severity }) => severity === 'error') ? undefined : this.linked?.image?.(),
  );

  private readonly sectionsByPart = lazy(() => {
    const byPart = new Map<ModuleSection, Section>();
    for (const { name, address, segment, fileOffset, size, attributes, parts } of this.linked?.sections ?? []) {
      const { isExecutable, isWritable, isLoaded } = attributes;
      const section = { name, address, segment, fileOffset, size, isExecutable, isWritable, isLoaded };
      for (const part of parts) byPart.set(part.section, section);
    }
    return byPart;
  });

  private readonly madeItems = lazy(() => {
    const sections = this.sectionsByPart();
    const items: Item[] = [];
    for (const { statements } of this.modules) {
      for (const statement of statements) {
        const section = sections.get(statement.fragment.section);
        if (section && section.name !== '.got' && statement.size > 0) items.push(new StatementItem(statement, section));
      }
    }
    return items;
  });

  private readonly itemsByLine = lazy(() => {
    const byFile = new Map<string, Item[][]>();
    const add = ({ file, line }: Origin, item: Item) => {
      const lines = byFile.get(file) ?? [];
      byFile.set(file, lines);
      lines[line] ??= [];
      if (lines[line].at(-1) !== item) lines[line].push(item);
    };
    for (const item of this.items) {
      add(item.origin, item);
      for (let { via } = item.origin; via; via = via.site.via) if (via.kind === 'macro') add(via.site, item);
    }
    return byFile;
  });

  private readonly madeSymbols = lazy(() =>
    this.linked ? symbolInfos(this.modules, this.linked.resolver, this.sectionsByPart()) : [],
  );

  get image(): Image | undefined {
    return this.madeImage();
  }

  get sections(): Section[] {
    return [...new Set(this.sectionsByPart().values())];
  }

  get items(): readonly Item[] {
    return this.isImageOnly ? [] : this.madeItems();
  }

  get symbols(): readonly SymbolInfo[] {
    return this.isImageOnly ? [] : this.madeSymbols();
  }

  get macros(): MacroInfo[] {
    return this.isImageOnly ? [] : this.modules.flatMap((module) => module.macros);
  }

  get includes(): Include[] {
    return this.modules.flatMap((module) => module.includes.map(({ span, path }) => ({ span: plainSpan(span), path })));
  }

  itemsAt(file: string, line: number): readonly Item[] {
    return this.itemsByLine().get(file)?.[line] ?? [];
  }

  bitnessAt(file: string, line: number): Bitness {
    return this.modeAt(file, line).bitness;
  }

  cpuAt(file: string, line: number): CpuModel | undefined {
    return this.modeAt(file, line).cpu;
  }

  private modeAt(file: string, line: number): Pick<Settings, 'bitness' | 'cpu'> {
    for (const module of this.modules) {
      const include = module.includes.find(({ path }) => path === file);
      if (module.context.path !== file && !include) continue;
      const trail = trailOf({ file, line, via: include && { kind: 'include', name: file, site: include.site } });
      const change = module.modeChanges.findLast(({ origin }) => compareTrails(trailOf(origin), trail) <= 0);
      return change ?? this.settings;
    }
    return this.settings;
  }
}
