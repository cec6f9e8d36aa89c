import type { Feature, Form } from './forms.ts';
import type { ProcessorMode } from './modes.ts';

/** Oldest first. Each model has all that the ones before it have. */
const ADDED_FEATURES = {
  '8086': ['INTEL8086', 'FPU'],
  '186': ['INTEL186'],
  '286': ['INTEL286', 'FPU287'],
  '386': ['INTEL386', 'FPU387'],
  '486': ['INTEL486'],
  pentium: ['CPUID', 'CX8', 'TSC', 'MSR'],
  'pentium-mmx': ['MMX', 'RDPMC'],
  pentium3: ['CMOV', 'MULTIBYTENOP', 'SEP', 'FXSR', 'SSE'],
  pentium4: ['SSE2', 'CLFSH', 'PAUSE'],
  core2: ['X64', 'SYSCALL', 'CMPXCHG16B', 'SSE3', 'SSSE3'],
  // ADX and RDSEED came one generation later. They are here so that the default model runs all that we simulate.
  haswell: [
    'SSE4_1',
    'SSE4_2',
    'POPCNT',
    'RDTSCP',
    'AES',
    'PCLMULQDQ',
    'XSAVE',
    'XSAVEOPT',
    'AVX',
    'F16C',
    'RDRAND',
    'FSGSBASE',
    'AVX2',
    'FMA',
    'BMI1',
    'BMI2',
    'LZCNT',
    'MOVBE',
    'PREFETCHW',
    'ADX',
    'RDSEED',
  ],
} as const satisfies Record<string, readonly Feature[]>;

export type CpuModel = keyof typeof ADDED_FEATURES;

/** Spelled out, because an object lists its numeric keys in numeric order. */
export const CPU_MODELS: readonly CpuModel[] = [
  '8086',
  '186',
  '286',
  '386',
  '486',
  'pentium',
  'pentium-mmx',
  'pentium3',
  'pentium4',
  'core2',
  'haswell',
];

export const DEFAULT_CPU: CpuModel = 'haswell';

export const OLDEST_MODEL_WITH: Readonly<Record<ProcessorMode, CpuModel>> = {
  real: '8086',
  protected: '286',
  v86: '386',
  compat: 'core2',
  long: 'core2',
};

const firstModels = new Map<Feature, CpuModel>(
  CPU_MODELS.flatMap((model) => ADDED_FEATURES[model].map((feature) => [feature, model] as const)),
);

/** The oldest model with this feature, or nothing if the feature is not simulated. */
export function firstModelWith(feature: Feature): CpuModel | undefined {
  return firstModels.get(feature);
}

const RANKS = new Map(CPU_MODELS.map((model, position) => [model, position]));

export function isAtLeast(model: CpuModel, oldest: CpuModel): boolean {
  return (RANKS.get(model) as number) >= (RANKS.get(oldest) as number);
}

export function hasFeature(model: CpuModel, feature: Feature): boolean {
  const first = firstModels.get(feature);
  return first !== undefined && isAtLeast(model, first);
}

/** The first feature that the form needs and the model lacks. */
export function missingFeature(model: CpuModel, form: Form): Feature | undefined {
  const { features } = form;
  for (let i = 0; i < features.length; i++) if (!hasFeature(model, features[i])) return features[i];
  return undefined;
}
