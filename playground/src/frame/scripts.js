// Makes a page's scripts see the address that the page would have on a board. A browser lets nothing
// replace `location`, so the scripts are changed to name a stand-in.
import { parse } from 'acorn';
import { full } from 'acorn-walk';

export const STAND_IN = 'dsc$location';
const OWNERS = new Set(['window', 'document', 'self', 'top', 'parent', 'globalThis']);

/** @param {import('acorn').AnyNode} node */
const nameOf = (node) => (node.type === 'Identifier' ? node.name : '');

/** @param {import('acorn').AnyNode} node */
const isOwner = (node) => OWNERS.has(nameOf(node.type === 'MemberExpression' ? node.property : node));

/** @param {string} code */
function treeOf(code) {
  for (const sourceType of /** @type {const} */ (['script', 'module'])) {
    try {
      return parse(code, { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction: true });
    } catch {
      // The browser reports a script that is neither, in its own words.
    }
  }
  return null;
}

/**
 * A page's own variable named `location` is renamed in all its uses, so it means what it did.
 * @param {import('acorn').Program} tree @returns {Map<number, string>} The new text at each offset.
 */
function findLocations(tree) {
  const places = new Map();
  full(tree, (node) => {
    if (nameOf(node) === 'location') places.set(node.start, STAND_IN);
    if (node.type === 'MemberExpression' && !node.computed && nameOf(node.property) === 'location' && isOwner(node.object)) {
      places.set(node.property.start, STAND_IN);
      if (node.object.type === 'Identifier' && node.object.name === 'top') places.set(node.object.start, 'self');
    }
    if (node.type !== 'ObjectExpression' && node.type !== 'ObjectPattern') return;
    for (const member of node.properties) {
      if (member.type === 'Property' && member.shorthand && nameOf(member.key) === 'location') places.set(member.start, `location: ${STAND_IN}`);
    }
  });
  return places;
}

/** @param {string} code */
export function adaptScript(code) {
  const tree = /\blocation\b/.test(code) && treeOf(code);
  if (!tree) return code;
  const places = findLocations(tree);
  return code.replace(/location|top/g, (word, offset) => places.get(offset) ?? word);
}
