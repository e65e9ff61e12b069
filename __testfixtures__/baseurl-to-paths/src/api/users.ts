export const users: string[] = [];
