import { startHost } from '../../local/host/host.ts';

const [appDirectory, connectionString] = process.argv.slice(2);
const log = ({ error }) => error && console.error(error);
process.on('disconnect', () => process.exit());
process.send((await startHost({ appDirectory, connectionString, port: 0, log })).url);
