import greet from './greet';

const message = greet('you');

console.log(message);
