// "Go to definition", as an editor does it: the language service finds the declaration, and its map leads on to the source.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import ts from 'typescript';

const OPTIONS = { module: ts.ModuleKind.Preserve, target: ts.ScriptTarget.ES2022, types: [] };

/** For the first `name.` or `name(` in `file`, gives the file that defines it, and its text from that place on. */
export function definitionOf(name, file) {
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
    getCurrentDirectory: () => dirname(file),
    getCompilationSettings: () => OPTIONS,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '1',
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(ts.sys.readFile(path) ?? ''),
  });
  const use = readFileSync(file, 'utf8').search(new RegExp(`\\b${name}[.(]`));
  const [{ fileName, textSpan }] = service.getDefinitionAtPosition(file, use);
  const declared = { fileName, pos: textSpan.start };
  const defined = service.getSourceMapper().tryGetSourcePosition(declared) ?? declared;
  return { file: defined.fileName, text: readFileSync(defined.fileName, 'utf8').slice(defined.pos) };
}
