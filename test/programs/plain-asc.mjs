// Says for each list of arguments whether plain asc builds it: null, or what asc printed.
import asc from "assemblyscript/asc";

const verdicts = [];
for (const parameters of JSON.parse(process.argv[2])) {
  const { error, stderr } = await asc.main([...parameters, "--noEmit", "--noColors"]);
  verdicts.push(error && String(stderr));
}
console.log(JSON.stringify(verdicts));
