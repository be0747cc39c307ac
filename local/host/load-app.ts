import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { quote, UserError } from '../../shared/errors.ts';
import { type Log, type LogLevel, messageOf } from './log.ts';
import type { Binding, FunctionMetadata, Handler, ProgrammingModel } from './worker-protocol.ts';

export const STORAGE_SETTING = 'AzureWebJobsStorage';

const TRIGGERS = [
  'httpTrigger',
  'blobTrigger',
  'queueTrigger',
  'timerTrigger',
  'orchestrationTrigger',
  'activityTrigger',
];
const OTHER_BINDINGS = ['http', 'durableClient'];
const FUNCTION_NAME = /^[a-z][\w-]{0,127}$/i;

export interface AppFunction extends FunctionMetadata {
  trigger: Binding;
  handler: Handler;
}

export interface App {
  model: ProgrammingModel;
  functions: AppFunction[];
}

export const triggeredBy = (app: App, type: string) => app.functions.filter((fn) => fn.trigger.type === type);

/** Function names ignore case. */
export const findFunction = (app: App, type: string, name: string) =>
  triggeredBy(app, type).find((fn) => fn.name.toLowerCase() === name.toLowerCase());

export const unsupported = (what: string) =>
  new UserError(
    'unsupported-app',
    `The local host does not support ${what}. Instance this app with "func start".`,
  );

/** Imports the entry point and collects what it registers. A module loads once, so a process hosts an app once. */
export async function loadApp(entry: string, log: Log): Promise<App> {
  const functions: AppFunction[] = [];
  const models: ProgrammingModel[] = [];
  provideCoreModule({
    setProgrammingModel: (model: ProgrammingModel) => models.push(model),
    registerFunction: (metadata: FunctionMetadata, handler: Handler) =>
      functions.push({ ...metadata, handler, trigger: checkFunction(metadata, functions) }),
    registerHook() {
      throw unsupported('hooks');
    },
    log: (level: LogLevel, _category: string, message: string) =>
      log({ event: 'message', level: level === 'information' ? 'debug' : level, message }),
  });
  try {
    await import(pathToFileURL(entry).href);
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(
      'bad-app',
      `The app ${entry} failed to load: ${messageOf(error)}. Mend it and build again.`,
    );
  }
  const model = models.at(-1);
  if (!model || functions.length === 0) {
    const fix = 'Check "main" in package.json, and start only one host in a process.';
    throw new UserError('bad-app', `The app ${entry} registered no functions. ${fix}`);
  }
  if ((await model.getCapabilities({})).HttpUri) throw unsupported('enableHttpStream');
  return { model, functions };
}

/** `@azure/functions-core` is no package: the Azure worker also supplies it by intercepting `require`. */
function provideCoreModule(core: object): void {
  Module.prototype.require = new Proxy(Module.prototype.require, {
    apply: (original, module, args) =>
      args[0] === '@azure/functions-core' ? core : Reflect.apply(original, module, args),
  });
}

function checkFunction({ name, bindings }: FunctionMetadata, earlier: AppFunction[]): Binding {
  if (!FUNCTION_NAME.test(name) || earlier.some((fn) => fn.name.toLowerCase() === name.toLowerCase())) {
    const rule = 'Function names are unique, start with a letter, and hold letters, digits, "-" and "_".';
    throw new UserError('bad-app', `Rename the function ${quote(name)}. ${rule}`);
  }
  const [trigger, ...others] = Object.values(bindings);
  const unknown = TRIGGERS.includes(trigger.type)
    ? others.find(({ type }) => !OTHER_BINDINGS.includes(type))
    : trigger;
  if (unknown) throw unsupported(`the ${unknown.type} binding of ${name}`);
  if ((trigger.connection || STORAGE_SETTING) !== STORAGE_SETTING) {
    throw unsupported(`a connection other than ${STORAGE_SETTING}, as in ${name}`);
  }
  return trigger;
}
