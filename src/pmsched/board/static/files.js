// The page's one file input, which serves whoever asked last.

import { $ } from "./dom.js";

const input = $("#files");
let receiver = null;

export function chooseFiles(onFiles) {
  receiver = onFiles;
  input.click();
}

export function connectFiles(onChosen, onDropped) {
  input.oncancel = () => (receiver = null);
  input.onchange = () => {
    if (input.files.length) (receiver ?? onChosen)([...input.files]);
    [receiver, input.value] = [null, ""];
  };
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", event.dataTransfer.types.includes("Files"));
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    if (event.dataTransfer.files.length) onDropped([...event.dataTransfer.files]);
  });
}
