/** Even a module that is loaded takes a while to import again. A failure is not kept. */
export function keepLoaded<Code>(load: () => Promise<Code>): () => Promise<Code> {
  let code: Code | undefined;
  return async () => {
    code ??= await load();
    return code;
  };
}
