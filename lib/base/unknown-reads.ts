/** Has `target` tell of each name that is read of it and that it lacks. Only those reach the proxy, so others stay fast. */
export function watchUnknownReads<T extends object>(target: T, onUnknown: (name: string) => void): T {
  const note = (name: string | symbol): void => {
    // JSON.stringify and await look for these two on any object.
    if (typeof name === 'string' && !(name in {}) && name !== 'toJSON' && name !== 'then') onUnknown(name);
  };
  const lacking = new Proxy(Object.create(null) as object, {
    get(_, name, receiver) {
      note(name);
      return Reflect.get({}, name, receiver) as unknown;
    },
    has: (_, name) => name in {},
  });
  return Object.setPrototypeOf(target, lacking) as T;
}
