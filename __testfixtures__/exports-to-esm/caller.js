const counter = require('./uses-this.input');

console.log(counter.next());
