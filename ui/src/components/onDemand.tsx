import { type ComponentType, type ReactNode, useEffect, useState } from "react";

/**
 * A component whose code is read when it is first shown. React's `lazy` would hold it back behind
 * its fallback for 300 ms, where reading it from the program takes a few.
 */
export function onDemand<Props extends object>(
  load: () => Promise<ComponentType<Props>>,
  placeholder: (props: Props) => ReactNode = () => <div aria-busy />,
): ComponentType<Props> {
  let loaded: ComponentType<Props> | undefined;
  return function OnDemand(props: Props): ReactNode {
    const [Component, setComponent] = useState(() => loaded);
    useEffect(() => {
      if (Component) return;
      load().then(
        (component) => setComponent(() => (loaded = component)),
        // Thrown while rendering, it reaches the crash screen.
        (error: unknown) =>
          setComponent(() => {
            throw error;
          }),
      );
    }, [Component]);
    return Component ? <Component {...props} /> : placeholder(props);
  };
}
