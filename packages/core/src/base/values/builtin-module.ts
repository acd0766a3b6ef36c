interface NodeHost {
  process?: { getBuiltinModule?(id: string): unknown };
}

/** One of Node's modules, or `undefined` elsewhere. It needs no import, so that the same code loads in a browser. */
export function builtinModule<M>(id: string): M | undefined {
  return (globalThis as NodeHost).process?.getBuiltinModule?.(id) as M | undefined;
}
