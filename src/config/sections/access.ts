export const accessKeys = {};
export const bankAccessKeys = {};
