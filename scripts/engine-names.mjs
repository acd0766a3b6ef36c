// Finds the members of the engine's classes that nothing outside the library can know by name.
// A name is changed everywhere or nowhere, so one reason to keep it, in any file, keeps it.
import { resolve } from 'node:path';
import ts from 'typescript';

const isIn = (folder, node) => resolve(node.getSourceFile().fileName).startsWith(resolve(folder));
const isPrivate = (node) => (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private) !== 0;
const isInternal = (node) => ts.getJSDocTags(node).some((tag) => tag.tagName.text === 'internal');
const isInClass = (node) => ts.isClassLike(node.parent) || ts.isParameterPropertyDeclaration(node, node.parent);
const isMember = (node) => ts.isClassElement(node) || ts.isTypeElement(node) || ts.isObjectLiteralElement(node);
const namesOf = (type) => type.getProperties().map(({ name }) => name);

/** `visit` returns false to skip what is inside a node. */
function walk(node, visit) {
  if (visit(node) !== false) ts.forEachChild(node, (child) => walk(child, visit));
}

/** What the entry points export, and all that their published signatures lead to. */
function publicDeclarations(checker, entries) {
  const declarationsOf = (symbol) =>
    (symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)?.declarations ?? [];
  const exported = entries.flatMap((entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(entry)));
  const found = new Set(exported.flatMap(declarationsOf));
  for (const declaration of found) {
    walk(declaration, (node) => {
      if (ts.isBlock(node) || isInternal(node) || isPrivate(node)) return false;
      if (!ts.isIdentifier(node)) return;
      for (const next of declarationsOf(checker.getSymbolAtLocation(node))) if (isIn('dist/src', next)) found.add(next);
    });
  }
  return [...found];
}

/** The names that `node`, in our sources, forbids us to change. */
function namesFixedBy(checker, node) {
  const ifUndeclared = (owner, name) => {
    const type = checker.getApparentType(checker.getTypeAtLocation(owner).getNonNullableType());
    return type.getProperty(name)?.declarations?.length ? [] : [name];
  };
  // A string may be a key, as in `'name' in value`.
  if (ts.isStringLiteralLike(node)) return [node.text];
  // A plain object may be printed or stored, and an interface may describe an object of the user's, or of another copy of the library.
  if (isMember(node) && !isInClass(node)) return [node.name?.text];
  // So may whatever is read through `any`, an index signature or a cast.
  if (ts.isPropertyAccessExpression(node)) return ifUndeclared(node.expression, node.name.text);
  if (ts.isObjectBindingPattern(node.parent)) return ifUndeclared(node.parent, (node.propertyName ?? node.name).text);
  if ((ts.isAsExpression(node) || ts.isTypePredicateNode(node)) && node.type) {
    return namesOf(checker.getTypeFromTypeNode(node.type).getNonNullableType());
  }
  return [];
}

/**
 * @returns `names`, which may be changed, and `classes`: for each class of ours the names of all its members, static and inherited ones too.
 */
export function engineNames(entryFiles) {
  const { config } = ts.readConfigFile('tsconfig.base.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const program = ts.createProgram(entryFiles, { ...options, types: ['node'] });
  const checker = program.getTypeChecker();
  const membersOf = ({ symbol }) =>
    [checker.getDeclaredTypeOfSymbol(symbol), checker.getTypeOfSymbol(symbol)].flatMap(namesOf);

  const kept = new Set();
  const keep = (names) => names.forEach((name) => kept.add(name));
  const classes = [];
  for (const file of program.getSourceFiles()) {
    const isOurs = isIn('dist/src', file);
    ts.forEachChild(file, (statement) =>
      walk(statement, (node) => {
        // The language, the DOM, Node and our peers may call any member that they declare.
        if (!isOurs) return void (isMember(node) && kept.add(node.name?.text));
        keep(namesFixedBy(checker, node));
        if (ts.isClassLike(node)) classes.push(node);
      }),
    );
  }

  // Users print and extend public classes, and other copies call their internal members, so even the private ones stay.
  const entries = entryFiles.map((file) => program.getSourceFile(file));
  const publicClasses = publicDeclarations(checker, entries).filter(ts.isClassLike);
  keep(publicClasses.flatMap(membersOf));

  const ofEngine = classes.filter((node) => isIn('dist/src/core', node)).flatMap(membersOf);
  // The checker names a symbol `__@…` and a private field `__#…`.
  const names = new Set(ofEngine.filter((name) => !kept.has(name) && /^[a-z]\w+$/i.test(name)));
  return { names, classes: classes.map(membersOf) };
}
