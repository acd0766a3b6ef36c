import { join } from 'node:path';
import { format } from 'node:util';
import ts from 'typescript';
import { ROOT } from './code-blocks.js';

/** Compiles programs as if they were ES modules in this folder, with the project's strict options. */
export function compile(programs: Record<string, string>) {
  const pathOf = (name: string) => join(__dirname, `${name.replace(/\W/g, '-')}.mts`);
  const files = new Map(Object.entries(programs).map(([name, code]) => [pathOf(name), code]));
  const configPath = join(ROOT, 'tsconfig.json');
  const { config } = ts.readConfigFile(configPath, ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT, undefined, configPath);
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...files.keys()], { ...options, types: ['node', 'jest'] }, host);
  const checker = program.getTypeChecker();

  return {
    errorsIn(name: string): string[] {
      const file = program.getSourceFile(pathOf(name));
      const errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
      return errors.map((error) => ts.formatDiagnostic(error, host));
    },

    /** The TSDoc that an editor shows for each method that the program calls. */
    hintsIn(name: string): string {
      const hints: string[] = [];
      const visit = (node: ts.Node) => {
        const signature = ts.isCallExpression(node) ? checker.getResolvedSignature(node) : undefined;
        if (signature) hints.push(ts.displayPartsToString(signature.getDocumentationComment(checker)));
        ts.forEachChild(node, visit);
      };
      visit(program.getSourceFile(pathOf(name))!);
      return hints.join(' ').replace(/\s+/g, ' ');
    },
  };
}

/** Runs a program, whatever its types, and gives what it logged. */
export async function run(code: string): Promise<string> {
  const printed: string[] = [];
  const script = ts.transpile(code, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 });
  const log = (...values: unknown[]) => printed.push(format(...values));
  await new Function('require', 'exports', 'console', `return (async () => { ${script} })()`)(require, {}, { log });
  return printed.join('\n');
}
