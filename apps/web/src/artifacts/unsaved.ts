import { createContext, use, useEffect } from 'react';

/** Told which artifacts show words that are not the stored ones. */
export const UnsavedContext = createContext<(name: string, isUnsaved: boolean) => void>(
  () => undefined,
);

export function useUnsaved(name: string, isUnsaved: boolean): void {
  const report = use(UnsavedContext);
  useEffect(() => {
    report(name, isUnsaved);
    return () => report(name, false);
  }, [report, name, isUnsaved]);
}
