import type { Message } from './message.js';

export const applyMessages = {} satisfies Record<string, Message>;
