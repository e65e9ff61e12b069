import type { Message } from './message.js';

export const typescriptMessages = {} satisfies Record<string, Message>;
