import type { Engine, EngineSettings } from './engine.ts';

type Factory = (settings: EngineSettings) => Engine;

const LOADERS = {
  local: async () => (await import('./local/engine.ts')).createEngine,
  pipe: async () => (await import('./pipe/engine.ts')).createEngine,
  hadoop: async () => (await import('./hadoop/engine.ts')).createEngine,
  spark: async () => (await import('./sql/engine.ts')).createSparkEngine,
  hive: async () => (await import('./sql/engine.ts')).createHiveEngine,
} satisfies Record<string, () => Promise<Factory>>;

export type EngineName = keyof typeof LOADERS;

export const ENGINE_NAMES = Object.keys(LOADERS) as EngineName[];

export async function loadEngine(name: EngineName, settings: EngineSettings): Promise<Engine> {
  return (await LOADERS[name]())(settings);
}
