// Compiles the workspace in the current folder to dist/esm and dist/types. Lerna runs it in dependency order.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';

const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');

async function tsc(...options) {
  const [code] = await once(spawn(process.execPath, [compiler, ...options], { stdio: 'inherit' }), 'exit');
  if (code !== 0) process.exitCode = 1;
}

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  // Other workspaces compile against these declarations, so they keep their internal members.
  tsc('--declaration', '--sourceMap'),
  // These are the declarations that users get. The pass above checks the types for both.
  tsc(
    ...'--declaration --declarationMap --stripInternal --noCheck --emitDeclarationOnly --outDir dist/types'.split(' '),
  ),
]);
