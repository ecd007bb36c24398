import ts from 'typescript';
import { declarationOf, moduleMetadataOf, refersTo } from './names.cjs';

/** A call that starts an application. */
export interface Bootstrap {
  call: ts.CallExpression;
  /** The application config, or the metadata of the root NgModule. A call may have none. */
  config?: ts.Expression;
}

/** Finds the calls that start an application, in any file of a program. */
export function findBootstraps(program: ts.Program): Bootstrap[] {
  const checker = program.getTypeChecker();
  const found: Bootstrap[] = [];
  const visit = (node: ts.Node): void => {
    const bootstrap = ts.isCallExpression(node) && asBootstrap(checker, node);
    if (bootstrap) found.push(bootstrap);
    node.forEachChild(visit);
  };
  program.getSourceFiles().forEach(visit);
  return found;
}

function asBootstrap(checker: ts.TypeChecker, call: ts.CallExpression): Bootstrap | undefined {
  const callee = call.expression;
  const [first, second] = call.arguments;
  if (!first) return undefined;
  if (refersTo(checker, callee, 'bootstrapApplication')) return { call, config: second };
  if (refersTo(checker, callee, 'createApplication')) return { call, config: first };
  if (ts.isPropertyAccessExpression(callee) && callee.name.text === 'bootstrapModule') {
    return { call, config: moduleMetadataOf(checker, declarationOf(checker, first)) ?? first };
  }
  return undefined;
}

const PROVIDERS = ['provideSignalStore', 'provideStores'];

/**
 * Whether a config leads to one of our providers, through constants, functions and NgModules.
 * Routes and components do not count, because their providers do not reach root stores.
 */
export function hasProvider(checker: ts.TypeChecker, config: ts.Node): boolean {
  const seen = new Set<ts.Node>();
  const search = (node: ts.Node | undefined): boolean => {
    if (!node || seen.has(node) || ts.isTypeNode(node) || isRoute(node)) return false;
    seen.add(node);
    if (ts.isSourceFile(node) || isOverridden(node)) return false;
    if (ts.isClassDeclaration(node)) return search(moduleMetadataOf(checker, node));
    if (!ts.isIdentifier(node)) return !!node.forEachChild(search);
    return (
      PROVIDERS.some((name) => refersTo(checker, node, name)) ||
      search(declarationOf(checker, node))
    );
  };
  return search(config);
}

function isRoute(node: ts.Node): boolean {
  if (!ts.isObjectLiteralExpression(node)) return false;
  const keys = node.properties.map(({ name }) => name?.getText());
  return keys.includes('providers') && (keys.includes('path') || keys.includes('matcher'));
}

/** Whether a node is a spread whose providers a later `providers` key replaces. */
function isOverridden(node: ts.Node): boolean {
  return (
    ts.isSpreadAssignment(node) &&
    node.parent.properties.some(
      ({ name, pos }) => pos > node.pos && name?.getText() === 'providers',
    )
  );
}
