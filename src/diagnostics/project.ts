import type { Message } from './message.js';

export const projectMessages = {} satisfies Record<string, Message>;
