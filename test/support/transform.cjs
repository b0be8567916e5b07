const { execFileSync } = require('node:child_process');
const { transformSync } = require('esbuild');

// wabt loads asynchronously and a transform may not wait, so it runs in a process of its own.
const COMPILE_WAT = `const [, wabt, path] = process.argv;
require(wabt)().then(({ parseWat }) => {
  const { buffer } = parseWat(path, fs.readFileSync(path, 'utf8')).toBinary({});
  process.stdout.write(Buffer.from(buffer).toString('base64'));
});`;

// Compiles for jest what scripts/build compiles for users.
exports.process = (source, path) => {
  if (path.endsWith('.wat')) {
    const base64 = execFileSync(process.execPath, ['-e', COMPILE_WAT, require.resolve('wabt'), path]);
    return { code: `module.exports = Buffer.from('${base64}', 'base64');` };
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
