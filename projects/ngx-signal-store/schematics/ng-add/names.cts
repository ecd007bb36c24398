import ts from 'typescript';
import { KNOWN_FILE } from './program.cjs';

/** Where a name is declared, through any imports and re-exports. */
export function declarationOf(checker: ts.TypeChecker, name: ts.Node): ts.Declaration | undefined {
  const symbol = ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
  const isAlias = symbol && symbol.flags & ts.SymbolFlags.Alias;
  return (isAlias ? checker.getAliasedSymbol(symbol) : symbol)?.valueDeclaration;
}

/** Whether a name stands for one of the package functions that `program.cts` declares. */
export function refersTo(checker: ts.TypeChecker, name: ts.Node, known: string): boolean {
  const declaration = declarationOf(checker, name);
  return (
    declaration?.getSourceFile().fileName === KNOWN_FILE &&
    ts.getNameOfDeclaration(declaration)?.getText() === known
  );
}

/** The expression behind any constants, parentheses and type assertions. */
export function valueOf(
  checker: ts.TypeChecker,
  node: ts.Expression,
  seen = new Set<ts.Node>(),
): ts.Expression {
  if (seen.has(node)) return node;
  seen.add(node);
  if (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node)
  ) {
    return valueOf(checker, node.expression, seen);
  }
  const source = declarationOf(checker, node);
  if (source && ts.isExportAssignment(source)) return valueOf(checker, source.expression, seen);
  const isConstant =
    source && ts.isVariableDeclaration(source) && source.parent.flags & ts.NodeFlags.Const;
  return isConstant && source.initializer ? valueOf(checker, source.initializer, seen) : node;
}

/** What is passed to `@NgModule`, if a declaration has that decorator. */
export function moduleMetadataOf(
  checker: ts.TypeChecker,
  declaration: ts.Node | undefined,
): ts.Expression | undefined {
  if (!declaration || !ts.isClassDeclaration(declaration)) return undefined;
  return ts
    .getDecorators(declaration)
    ?.map(({ expression }) => expression)
    .filter(ts.isCallExpression)
    .find(({ expression }) => refersTo(checker, expression, 'NgModule'))?.arguments[0];
}
