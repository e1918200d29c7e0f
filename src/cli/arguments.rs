//! The commands and their flags. The comments here are the text of `--help`.

use crate::diagnostics::MessageFormat;
use crate::formats::Format;
use crate::solve::Engine;
use clap::{Args, ColorChoice, Parser, Subcommand};
use std::path::PathBuf;

/// Safe and live supervisors for discrete-event systems, split into local controllers.
///
/// With no command, desloc starts the REPL, which also reads piped input.
#[derive(Parser)]
#[command(name = "desloc", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check a model and evaluate it
    Run {
        /// Source, literate Markdown, or another tool's file with plants and specs
        file: PathBuf,
        /// Write an HTML report on the last localization
        #[arg(long, value_name = "FILE")]
        report: Option<PathBuf>,
    },
    /// Look for mistakes, without synthesizing
    Check {
        /// Files, or folders of them
        #[arg(required = true)]
        files: Vec<PathBuf>,
    },
    /// Run models and literate files, and compare their output
    Test {
        /// Files, or folders of them
        #[arg(required = true)]
        paths: Vec<PathBuf>,
        /// Rewrite the `output` blocks that differ
        #[arg(long)]
        bless: bool,
        /// Write a JUnit report
        #[arg(long, value_name = "FILE")]
        junit: Option<PathBuf>,
    },
    /// Work interactively
    Repl {
        /// Files to load first
        files: Vec<PathBuf>,
    },
    /// Write the automata of a file in another format
    Convert {
        /// A file of any format that can be read
        input: PathBuf,
        /// A file, or a folder where the format holds one automaton a file and there are several
        output: PathBuf,
        /// The format, where the extension does not give it
        #[arg(long, value_name = "FORMAT", ignore_case = true)]
        to: Option<Format>,
    },
    /// Format source, and the `des` blocks of Markdown
    Fmt {
        /// Files, folders of them, or `-` for standard input
        #[arg(required = true)]
        paths: Vec<PathBuf>,
        /// Change nothing, and fail if something would change
        #[arg(long)]
        check: bool,
    },
    /// Start a folder with a model and a literate test
    New {
        /// The folder to make
        name: PathBuf,
    },
    /// Explain a diagnostic's code, or list them all
    Explain {
        /// Such as `unknown-event`
        code: Option<String>,
    },
    /// Serve an editor over standard input and output
    Lsp {
        /// Some editors pass this; there is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Override a `const` of the model
    #[arg(short = 'D', global = true, value_name = "NAME=VALUE", value_parser = constant)]
    pub define: Vec<(String, String)>,
    /// The folder that `export` writes under [default: the model's]
    #[arg(long, global = true, value_name = "DIR")]
    pub out_dir: Option<PathBuf>,
    /// How supervisors are computed
    #[arg(long, global = true, default_value = "auto")]
    pub engine: Engine,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "K")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The most states that may be listed [default: 50000000]
    #[arg(long, global = true, value_name = "K")]
    pub max_states: Option<usize>,
    /// Make warnings errors
    #[arg(long, global = true)]
    pub deny_warnings: bool,
    /// Make advice errors
    #[arg(long, global = true)]
    pub deny_advice: bool,
    /// The form of diagnostics
    #[arg(long, global = true, value_name = "FORM", default_value = "human")]
    pub message_format: MessageFormat,
    /// Whether to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(num_args = 0..=1, default_missing_value = "always")]
    pub color: ColorChoice,
    /// Report the time of each step on standard error
    #[arg(long, global = true)]
    pub timings: bool,
}

fn constant(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => Ok((name.trim().into(), value.into())),
        _ => Err("expected NAME=VALUE, as in `-D N=5`"),
    }
}
