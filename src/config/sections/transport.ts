export const transportKeys = {};
export const deploymentKeys = {};
export const certificateKeys = {};
