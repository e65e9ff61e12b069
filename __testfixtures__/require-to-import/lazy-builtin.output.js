import crypto from 'crypto';

function digest(text) {
  return crypto.createHash('sha256').update(text).digest('hex');
}

console.log(digest('a'));
