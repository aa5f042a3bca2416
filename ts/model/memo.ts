/** The same function, which computes its value once for each key. A key that is an object is not kept alive. */
export function memoized<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const ofObjects = new WeakMap<object, Value>();
  const ofOthers = new Map<Key, Value>();
  return (key) => {
    const known = (typeof key === "object" ? ofObjects : ofOthers) as Map<Key, Value>;
    const value = known.get(key);
    if (value !== undefined || known.has(key)) return value as Value;
    return known.set(key, compute(key)).get(key) as Value;
  };
}
