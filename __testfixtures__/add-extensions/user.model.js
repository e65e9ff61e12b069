export const model = 'user';
