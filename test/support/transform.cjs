const { execFileSync } = require('node:child_process');
const { transformSync } = require('esbuild');

// Compiles for jest what scripts/build compiles for users.
exports.process = (source, path) => {
  if (path.endsWith('.wat')) {
    const binary = execFileSync(process.execPath, [require.resolve('wabt/bin/wat2wasm'), path, '--output=-']);
    return { code: `module.exports = Buffer.from('${binary.toString('base64')}', 'base64');` };
  }
  return transformSync(source, {
    loader: path.endsWith('.ts') ? 'ts' : 'js',
    format: 'cjs',
    target: 'node20',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.dirname': '__dirname', 'import.meta.url': '__filename' },
    sourcefile: path,
    sourcemap: 'inline',
  });
};
