import type { Message } from './message.js';

export const codeMessages = {} satisfies Record<string, Message>;
