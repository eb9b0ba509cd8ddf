import { startConfigurator } from "./configurator.js";
import { startRoster } from "./roster.js";

// Until the first answer, the page says how to build the module.
startConfigurator(() => {
  document.querySelector("#missing").hidden = true;
  document.querySelector("main").hidden = false;
  startRoster();
});
