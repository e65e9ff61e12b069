console.log(require.resolve('fs'));
