//! Tests of the product from outside: the command, and the library's interface.

mod advice;
mod cases;
mod cif;
mod command_line;
mod control;
mod data_formats;
mod deploy;
mod diagnostics;
mod formats;
mod formatter;
mod language;
mod layers;
mod limits;
mod literate;
mod lsp;
mod models;
mod random;
mod readers;
mod released;
mod repl;
mod repl_manual;
mod shapes;
mod support;
mod temporal;
mod unobservable;
mod xml;
