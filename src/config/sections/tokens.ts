export const tokenKeys = {};
