import { startHost } from '../../local/host/host.ts';

const connectionString = process.env.AzureWebJobsStorage ?? '';
const { url } = await startHost({ appDirectory: process.argv[2], port: 0, connectionString, log() {} });
console.log(`running at ${url}/api`);
