function main() {
  console.log('started');
}

if (require.main === module) main();
