//! Tests of the product from outside: the command, and the library's interface.

mod advice;
mod cif;
mod command_line;
mod control;
mod deploy;
mod diagnostics;
mod formats;
mod formatter;
mod language;
mod limits;
mod literate;
mod lsp;
mod models;
mod readers;
mod repl;
mod support;
mod xml;
