// The part of `@azure/functions-core`, the contract between the Node worker and `@azure/functions`, in use here.
import type { LogLevel } from './log.ts';

export interface TypedData {
  string?: string;
  json?: string;
  bytes?: Uint8Array;
  int?: number;
  double?: number;
  http?: HttpData;
  modelBindingData?: { version: string; source: string; contentType: string; content: Buffer };
}

export interface HttpData {
  method?: string;
  url?: string;
  headers?: Record<string, string>;
  query?: Record<string, string>;
  params?: Record<string, string>;
  body?: TypedData;
  statusCode?: string;
}

export interface Binding {
  name: string;
  type: string;
  direction: 'in' | 'out';
  properties?: { supportsDeferredBinding?: string };
  route?: string;
  methods?: string[];
  connection?: string;
  path?: string;
  source?: string;
  queueName?: string;
  schedule?: string;
}

export interface FunctionMetadata {
  name: string;
  bindings: Record<string, Binding>;
}

export type Handler = (...inputs: unknown[]) => unknown;

export interface ProgrammingModel {
  getCapabilities(capabilities: Record<string, string>): Promise<Record<string, string>>;
  getInvocationModel(context: {
    invocationId: string;
    metadata: FunctionMetadata;
    request: { inputData: { name: string; data: TypedData }[]; triggerMetadata?: Record<string, TypedData> };
    log(level: LogLevel, category: string, message: string): void;
  }): {
    getArguments(): Promise<{ context: unknown; inputs: unknown[] }>;
    invokeFunction(context: unknown, inputs: unknown[], handler: Handler): Promise<unknown>;
    getResponse(context: unknown, result: unknown): Promise<{ returnValue?: TypedData | null }>;
  };
}
