const { readdirSync } = require('node:fs');

/** From the top. Each imports only from those below it, and those on one line not from one another. */
const LAYERS = [
  ['functions', 'cli', 'library', 'web'],
  ['local'],
  ['shared/app'],
  ['shared/train', 'shared/batch', 'shared/interop'],
  ['shared/report'],
  ['shared/model'],
  ['shared/pipeline'],
  ['shared/learners'],
  ['shared/tasks'],
  ['shared/ml'],
  ['shared/stages', 'shared/html'],
  ['shared/data'],
  ['shared/engine'],
];

const foldersIn = (parent) =>
  readdirSync(`${__dirname}/${parent}`, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => `${parent}/${name}`);

// So that no rule goes stale when a folder is added or renamed.
const [placed, present] = [
  LAYERS.flat().filter((folder) => folder.startsWith('shared/')),
  foldersIn('shared'),
];
if (placed.toSorted().join() !== present.toSorted().join())
  throw new Error(`LAYERS must name exactly the folders of shared/: ${present.join(', ')}`);

const within = (folders) => `^(${folders.join('|')})/`;
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    ...LAYERS.flatMap((layer, at) =>
      layer.map((folder) =>
        rule(
          `layer-${folder}`,
          { path: within([folder]) },
          { path: within(LAYERS.slice(0, at + 1).flat()), pathNot: within([folder]) },
        ),
      ),
    ),
    rule('helpers-know-no-layer', { path: '^shared/[^/]+$' }, { path: within(LAYERS.flat()) }),
    { ...rule('no-cycle-between-folders', {}, { circular: true }), scope: 'folder' },
    // Within a folder, a flow names its steps by dynamic import and the steps take their input types from it.
    rule(
      'no-cycle-between-files',
      {},
      { circular: true, viaOnly: { dependencyTypesNot: ['dynamic-import', 'type-only'] } },
    ),

    rule(
      'learners-only-by-registry',
      { pathNot: '^shared/learners/' },
      { path: within(foldersIn('shared/learners')) },
    ),
    rule(
      'tasks-only-by-registry',
      { pathNot: '^shared/(tasks|learners)/' },
      { path: within(foldersIn('shared/tasks')) },
    ),
    rule(
      'core-knows-no-host',
      { path: '^shared/' },
      { path: 'node_modules/(@azure/functions|durable-functions)' },
    ),
    rule(
      'product-knows-no-tests',
      { path: '^(shared|functions|library|web)/' },
      { path: '^(examples|test|bench)/' },
    ),
    rule('local-host-is-never-deployed', { path: '^functions/' }, { path: '^local/|node_modules/azurite' }),
    rule('no-unresolved', {}, { couldNotResolve: true }),
  ],
  options: {
    parser: 'swc',
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
      mainFields: ['main', 'module'],
    },
  },
};
