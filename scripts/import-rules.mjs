// The architecture as ESLint rules: which package and which floor of core may import which, no cycle of values, no patched prototype.
import { existsSync, readdirSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';

const FEATURES = ['guards', 'publishers', 'text'];
const BELOW_GROUPS = ['core', 'tuples', ...FEATURES];
const MAY_IMPORT = {
  tuples: [],
  core: [],
  ...Object.fromEntries(FEATURES.map((feature) => [feature, ['core']])),
  groups: BELOW_GROUPS,
  // It is written as a user would write it.
  http: ['groups'],
};
const TOP_LAYER_MAY_IMPORT = ['groups', ...BELOW_GROUPS];
const MAY_USE_NODE = ['node', 'testing'];

// Both lists run from the bottom up. Nothing imports from a later entry, except for types within `base`.
const FLOORS = ['base', 'uni', 'multi'];
const BASE = [
  'values',
  'settings',
  'log',
  'checks',
  'errors',
  'observers',
  'queues',
  'async-context',
  'trampoline',
  'time',
  'context',
  'cancellation',
  'infrastructure',
];

const isFolder = (part) => existsSync(new URL(`../packages/core/src/base/${part}`, import.meta.url));

/** Forbids the imports that lead from `part` to a later one of `stack`. */
function notUpwards(stack, part, allowTypeImports) {
  const above = stack.slice(stack.indexOf(part) + 1);
  if (above.length === 0) return [];
  const message = `Imports point down. The stack is ${stack.join(' < ')}.`;
  return [{ regex: `^(\\.\\.?/)+(${above.join('|')})(/|\\.js$)`, allowTypeImports, message }];
}

const workspaces = readdirSync(new URL('../packages', import.meta.url));

function restrictions(workspace) {
  const allowed = MAY_IMPORT[workspace] ?? TOP_LAYER_MAY_IMPORT;
  const direction = {
    regex: `^(mutiny-ts(/|$)|@mutiny-ts/(?!(${allowed.join('|')})(/|$)))`,
    message: `Imports point down: ${workspace} may import ${allowed.join(', ') || 'no other package'}.`,
  };
  const portability = {
    regex: `^(node:|(${builtinModules.join('|')})$)`,
    message: `${workspace} runs in browsers too, so it imports no Node module.`,
  };
  return MAY_USE_NODE.includes(workspace) ? [direction] : [direction, portability];
}

const restrict = (patterns) => ({ '@typescript-eslint/no-restricted-imports': ['error', { patterns }] });

const PROTOTYPE = 'MemberExpression[property.name="prototype"]';
const PATCHING_CALL =
  'CallExpression[callee.object.name=/^(Object|Reflect)$/][callee.property.name=/^(assign|set|setPrototypeOf|definePropert(y|ies))$/]';

export const importRules = [
  {
    files: ['packages/*/src/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts'] } })],
    },
    rules: {
      // It skips `import type`, so types may point both ways.
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-self-import': 'error',
      'import-x/no-relative-packages': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: `AssignmentExpression > ${PROTOTYPE}.left, AssignmentExpression > .left ${PROTOTYPE}, ${PATCHING_CALL} > ${PROTOTYPE}:first-child`,
          message: 'Declare the member in its class: a patched prototype is a side effect that bundlers cannot drop.',
        },
        { selector: 'ImportExpression', message: 'Use a static import, which the import rules can follow.' },
      ],
    },
  },
  ...workspaces.map((workspace) => ({
    files: [`packages/${workspace}/src/**/*.ts`],
    rules: restrict(restrictions(workspace)),
  })),
  ...FLOORS.map((floor) => ({
    files: [`packages/core/src/${floor}/**/*.ts`],
    rules: restrict([...restrictions('core'), ...notUpwards(FLOORS, floor, false)]),
  })),
  ...BASE.map((part) => ({
    files: [`packages/core/src/base/${part}${isFolder(part) ? '/**/*' : ''}.ts`],
    rules: restrict([...restrictions('core'), ...notUpwards(FLOORS, 'base', false), ...notUpwards(BASE, part, true)]),
  })),
  {
    files: ['packages/groups/src/**/*.ts'],
    ignores: ['packages/groups/src/{index,hot-publishers}.ts', '**/{uni-and-multi,abstract-uni,abstract-multi}.ts'],
    rules: restrict([
      ...restrictions('groups'),
      {
        regex: '/(uni-and-multi|abstract-uni|abstract-multi)\\.js$',
        allowTypeImports: true,
        message: 'Uni and Multi import their groups. A group is handed what it needs to build its result.',
      },
    ]),
  },
];
