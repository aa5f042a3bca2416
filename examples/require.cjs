// The same package from CommonJS.
const { spectrum } = require("kinreact");

spectrum({ preset: "test1" }, { modes: [0, 1, 2] }).then(({ modes }) => {
  for (const { mode, rate } of modes) console.log(`mode ${mode} decays at ${rate.toFixed(6)}`);
});
