"use strict";

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
exports.activate = function activate() {
  const command = workspace.getConfiguration("desloc").get("path", "desloc");
  client = new LanguageClient("desloc", { command, args: ["lsp"] }, { documentSelector: [{ language: "des" }] });
  return client.start();
};

/** @returns {Promise<void> | undefined} */
exports.deactivate = function deactivate() {
  return client?.stop();
};
