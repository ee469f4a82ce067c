export const policyKeys = {};
export const bankPolicyKeys = {};
