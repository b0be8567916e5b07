import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noCycle } from './scripts/build/no-cycle.js';

// Top to bottom. A folder may import only from the floors below its own.
const floors = [
  ['scripts'],
  ['mappers', 'reducers', 'lib/inspect'],
  ['lib/index.ts', 'lib/run.ts', 'lib/test.ts'],
  ['lib/analyses'],
  ['lib/sandbox'],
  ['lib/check'],
  ['lib/launch', 'lib/ingest'],
  ['lib/chain', 'lib/streaming'],
  ['lib/engines', 'lib/results'],
  ['lib/job'],
  ['lib/script'],
  ['lib/input', 'lib/stats'],
  ['lib/storage', 'lib/sort', 'lib/codecs'],
  ['lib/protocol'],
  ['lib/hadoop'],
  ['lib/process'],
  ['lib/base'],
];
const chainFloors = ['runtime', 'plan', 'operators', 'api', 'graph', 'encoding'].map((name) => [`lib/chain/${name}`]);
const zones = [floors, chainFloors]
  .flatMap((stack) =>
    stack.flatMap((floor, depth) =>
      floor.map((target) => ({
        target,
        from: stack
          .slice(0, depth + 1)
          .flat()
          .filter((folder) => folder !== target),
        message: 'Imports run one way: see docs/architecture.md.',
      })),
    ),
  )
  .filter(({ from }) => from.length > 0);
const scriptsUseThePublicApi = {
  target: ['mappers', 'reducers'],
  from: ['lib/check', 'lib/launch', 'lib/engines', 'lib/results', 'lib/script'],
  message: 'Scripts reach the script library through lib/index.ts.',
};

export default defineConfig(
  { ignores: ['dist', '.bench', '.cache', '**/dist'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [tseslint.configs.strict],
    rules: {
      // A subcommand may end with an exit code or with none.
      '@typescript-eslint/no-invalid-void-type': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{lib,mappers,reducers,scripts,examples}/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    plugins: { 'import-x': importX, floors: { rules: { 'no-cycle': noCycle } } },
    languageOptions: { parserOptions: { projectService: true } },
    settings: {
      'import-x/resolver-next': [createNodeResolver()],
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'floors/no-cycle': 'error',
      'import-x/no-restricted-paths': ['error', { zones: [...zones, scriptsUseThePublicApi] }],
    },
  },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
);
