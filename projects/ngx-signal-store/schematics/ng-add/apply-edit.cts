import { Tree } from '@angular-devkit/schematics';
import ts from 'typescript';
import { ManualStep } from './manual-step.cjs';
import { refersTo } from './names.cjs';
import { Edit } from './provider-edit.cjs';

const NAME = 'provideSignalStore';

/** Writes an edit to its file, along with the import that it needs. */
export function applyEdit(tree: Tree, program: ts.Program, { node, insertions }: Edit): void {
  const file = node.getSourceFile();
  const path = file.fileName;
  if (!tree.read(path)?.equals(Buffer.from(file.text))) {
    throw new ManualStep(`${path.slice(1)} is not UTF-8 text.`);
  }
  if (program.getSyntacticDiagnostics(file).length) {
    throw new ManualStep(`${path.slice(1)} has a syntax error.`);
  }
  const all = isImported(program.getTypeChecker(), node)
    ? [...insertions]
    : [...insertions, importInto(file)];
  const text = all
    .sort(([a], [b]) => b - a)
    .reduce((text, [at, added]) => text.slice(0, at) + added + text.slice(at), file.text);
  tree.overwrite(path, text);
}

function isImported(checker: ts.TypeChecker, node: ts.Node): boolean {
  const symbols = checker.getSymbolsInScope(node, ts.SymbolFlags.Value | ts.SymbolFlags.Alias);
  const declaration = symbols.find(({ name }) => name === NAME)?.declarations?.[0];
  if (!declaration) return false;
  const isValueImport =
    ts.isImportSpecifier(declaration) && !ts.isTypeOnlyImportDeclaration(declaration);
  if (isValueImport && refersTo(checker, declaration.name, NAME)) return true;
  const path = node.getSourceFile().fileName.slice(1);
  throw new ManualStep(`${path} uses the name ${NAME} for something else.`);
}

function importInto(file: ts.SourceFile): Edit['insertions'][number] {
  const imports = file.statements.filter(ts.isImportDeclaration);
  for (const { moduleSpecifier, importClause } of imports) {
    const names = importClause?.namedBindings;
    const isOurs = (moduleSpecifier as ts.StringLiteral).text === 'ngx-signal-store';
    if (!isOurs || !names || !ts.isNamedImports(names) || importClause.isTypeOnly) continue;
    return [names.elements.pos, ` ${NAME},`];
  }
  const line = `import { ${NAME} } from 'ngx-signal-store';`;
  const newline = file.text.includes('\r\n') ? '\r\n' : '\n';
  const last = imports.at(-1);
  if (!last) return [file.text.startsWith('\uFEFF') ? 1 : 0, line + newline];
  // A comment at the end of the last import stays on its line.
  const end = ts.getTrailingCommentRanges(file.text, last.end)?.at(-1)?.end ?? last.end;
  return [end, newline + line];
}
