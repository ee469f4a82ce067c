type Interception = (proceed: () => Promise<unknown>, args: unknown[]) => Promise<unknown>;

/** A switch between the service and a real provider, through which a test makes calls fail or wait. */
export function createFault() {
  let interception: Interception | undefined;

  return {
    /** Puts this switch in front of some of a provider's methods. */
    wrap<Provider extends object>(provider: Provider, ...methods: (keyof Provider)[]): Provider {
      const wrapped = methods.map((method) => [
        method,
        (...args: unknown[]) => {
          const proceed = () => Reflect.apply(Reflect.get(provider, method), provider, args);
          return interception ? interception(proceed, args) : proceed();
        },
      ]);
      return { ...provider, ...Object.fromEntries(wrapped) };
    },
    intercept(next: Interception) {
      interception = next;
    },
    fail(message = "injected fault") {
      interception = () => Promise.reject(new Error(message));
    },
    /** Holds the next call until `release`. `reached` gives its arguments. Later calls pass. */
    holdNext() {
      let release = () => {};
      const released = new Promise<void>((resolve) => {
        release = resolve;
      });
      const reached = new Promise<unknown[]>((resolve) => {
        interception = async (proceed, args) => {
          interception = undefined;
          resolve(args);
          await released;
          return proceed();
        };
      });
      return { reached, release };
    },
    heal() {
      interception = undefined;
    },
  };
}
