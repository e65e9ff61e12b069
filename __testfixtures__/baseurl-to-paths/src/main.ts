import { users } from '@api/users';

console.log(users);
