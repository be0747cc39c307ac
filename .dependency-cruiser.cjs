module.exports = {
  forbidden: [
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      // A flow names its steps by dynamic import and the steps take their input types from it.
      to: { circular: true, viaOnly: { dependencyTypesNot: ['dynamic-import', 'type-only'] } },
    },
    {
      name: 'core-knows-no-host',
      severity: 'error',
      from: { path: '^shared/' },
      to: {
        path: '^(functions|cli|local|web|examples|test|bench)/|node_modules/(@azure/functions|durable-functions)',
      },
    },
    {
      name: 'local-host-is-never-deployed',
      severity: 'error',
      from: { path: '^functions/' },
      to: { path: '^(cli|local|examples|test|bench)/|node_modules/azurite' },
    },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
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
