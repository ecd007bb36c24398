import ts from 'typescript';
import { Bootstrap } from './bootstrap.cjs';
import { refersTo, valueOf } from './names.cjs';

/** Text to put into the file of a node. */
export interface Edit {
  node: ts.Node;
  insertions: [position: number, text: string][];
}

type Member = ts.ObjectLiteralElementLike;

const CALL = 'provideSignalStore()';

/** The edits that would each add the provider and keep all others, with the best one first. */
export function providerEdits(checker: ts.TypeChecker, { call, config }: Bootstrap): Edit[] {
  if (config) return configEdits(checker, config);
  return [{ node: call, insertions: [[call.arguments[0].end, `, { providers: [${CALL}] }`]] }];
}

function configEdits(
  checker: ts.TypeChecker,
  config: ts.Expression,
  outer: ts.Node[] = [],
): Edit[] {
  const node = valueOf(checker, config);
  if (outer.includes(node)) return [];
  const editsOf = (part: ts.Expression): Edit[] => configEdits(checker, part, [...outer, node]);
  if (ts.isCallExpression(node) && refersTo(checker, node.expression, 'mergeApplicationConfig')) {
    return node.arguments.flatMap(editsOf);
  }
  if (!ts.isObjectLiteralExpression(node)) return [];
  const member = providersMember(checker, node);
  if (!member) return [prepend(node, node.properties, `providers: [${CALL}]`)];
  if (ts.isSpreadAssignment(member)) return editsOf(member.expression);
  if (ts.isShorthandPropertyAssignment(member)) {
    return [{ node, insertions: [[member.end, `: [${CALL}, ...providers]`]] }];
  }
  if (!ts.isPropertyAssignment(member) || ts.isComputedPropertyName(member.name)) return [];
  const list = member.initializer;
  if (ts.isArrayLiteralExpression(list)) return [prepend(list, list.elements, CALL)];
  // The list is wrapped, not edited, because other injectors may use it too.
  const insertions: Edit['insertions'] = [
    [list.getStart(), `[${CALL}, ...`],
    [list.end, ']'],
  ];
  return [{ node, insertions }];
}

/** The last member that may set `providers`, since it overrides the earlier ones. */
function providersMember(
  checker: ts.TypeChecker,
  object: ts.ObjectLiteralExpression,
  outer: ts.Node[] = [],
): Member | undefined {
  return [...object.properties].reverse().find((member) => {
    if (!ts.isSpreadAssignment(member)) {
      return ts.isComputedPropertyName(member.name) || member.name.text === 'providers';
    }
    const spread = valueOf(checker, member.expression);
    if (!ts.isObjectLiteralExpression(spread) || outer.includes(spread)) return true;
    return providersMember(checker, spread, [...outer, object]);
  });
}

/** The provider goes first, so that the app's own providers can override it. */
function prepend(node: ts.Node, items: ts.NodeArray<ts.Node>, text: string): Edit {
  if (!items.length) return { node, insertions: [[items.pos, text]] };
  const space = /^\s*/.exec(items[0].getFullText())![0];
  return { node, insertions: [[items.pos, `${space}${text},${space ? '' : ' '}`]] };
}
