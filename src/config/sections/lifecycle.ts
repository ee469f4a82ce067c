export const lifecycleKeys = {};
export const bankLifecycleKeys = {};
