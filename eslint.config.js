import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Top to bottom. A folder may import only from the layers below its own.
const layers = [
  ['mappers', 'reducers'],
  ['scripts'],
  ['lib/check'],
  ['lib/engines', 'lib/results'],
  ['lib/jobs'],
  ['lib/script'],
  ['lib/input', 'lib/stats'],
  ['lib/storage', 'lib/protocol'],
];
const zones = layers.flatMap((layer, depth) =>
  layer.map((target) => ({
    target,
    from: layers
      .slice(0, depth + 1)
      .flat()
      // Storage words its errors with the protocol's classes.
      .filter((folder) => folder !== target && !(target === 'lib/storage' && folder === 'lib/protocol')),
    message: 'Imports run one way: see docs/architecture.md.',
  })),
);
const scriptsUseThePublicApi = {
  target: ['mappers', 'reducers'],
  from: ['scripts', 'lib/check', 'lib/engines', 'lib/results', 'lib/script'],
  message: 'Scripts reach the script library through lib/index.ts.',
};
const noWayRound = { target: 'lib/!(jobs)/**', from: 'lib/index.ts', message: 'Import the module itself.' };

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
    plugins: { 'import-x': importX },
    languageOptions: { parserOptions: { projectService: true } },
    settings: {
      'import-x/resolver-next': [createNodeResolver()],
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones: [...zones, scriptsUseThePublicApi, noWayRound] }],
    },
  },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
);
