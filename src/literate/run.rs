//! Evaluating the blocks in order, and holding each to what it promises.

use crate::diagnostics::{Code, Diagnostic, FileId, Sources, Span};
use crate::eval::{Host, Session, WriteError};
use crate::syntax::markdown::{Fence, Tags, fences, masked};
use itertools::Itertools;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Check,
    Run,
    /// Compares what is printed with the `output` blocks.
    Test,
    /// Like `Test`, but gives the differences back.
    Bless,
}

/// Keeps what a block prints. Of one that is expected to fail, it keeps the diagnostics too, and drops its files.
struct Capture<'a> {
    outer: &'a mut dyn Host,
    shows: bool,
    printed: String,
    held: Option<Vec<Diagnostic>>,
}

impl Host for Capture<'_> {
    fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>> {
        self.outer.read(path)
    }

    fn write(&mut self, files: &[(PathBuf, Vec<u8>)]) -> Result<(), WriteError> {
        if self.held.is_some() {
            files
                .iter()
                .try_for_each(|(path, _)| self.outer.permit(path))
        } else {
            self.outer.write(files)
        }
    }

    fn print(&mut self, text: &str) {
        if self.shows {
            self.outer.print(text)
        } else {
            self.printed += text
        }
    }

    fn report(&mut self, diagnostic: Diagnostic, sources: &Sources) {
        match &mut self.held {
            Some(held) => held.push(diagnostic),
            None => self.outer.report(diagnostic, sources),
        }
    }

    fn graphviz(&self, dot: &str) -> Option<String> {
        self.outer.graphviz(dot)
    }

    fn timing(&mut self, step: &str, elapsed: std::time::Duration) {
        self.outer.timing(step, elapsed);
    }
}

/// The number of blocks that were evaluated, and the `output` blocks that differ, with what was printed.
#[derive(Default)]
pub struct Ran {
    pub blocks: usize,
    pub stale: Vec<(Fence, String)>,
}

struct Runner<'a> {
    session: &'a mut Session,
    host: &'a mut dyn Host,
    file: FileId,
    text: &'a str,
    program: String,
    mode: Mode,
}

pub fn run(session: &mut Session, file: FileId, mode: Mode, host: &mut dyn Host) -> Ran {
    let text = session.sources.get(file).text.clone();
    let fences = fences(&text);
    let program = masked(&text, fences.iter().filter(|fence| fence.is("des")));
    let (mut runner, mut ran) = (
        Runner {
            session,
            host,
            file,
            text: &text,
            program,
            mode,
        },
        Ran::default(),
    );
    // What the block before has printed; nothing if it was not run.
    let mut last: Option<Option<String>> = None;
    for fence in fences {
        let printed = last.take();
        if fence.is("output") && matches!(mode, Mode::Test | Mode::Bless) {
            match printed {
                Some(Some(printed)) => ran.stale.extend(runner.compare(fence, printed)),
                Some(None) => {}
                None => runner.fail(
                    &fence,
                    "this `output` block follows no `des` block".into(),
                    "put it right after the block that prints it",
                ),
            }
        } else if fence.is("des") {
            let tags = fence.tags().map_err(|message| {
                runner.fail(
                    &fence,
                    message,
                    "the tags are `ignore`, `standalone`, `error=CODE` and `warning=CODE`",
                )
            });
            let tags = tags.ok().filter(|tags| {
                !tags.is_ignored && (mode != Mode::Check || tags.expected.is_none())
            });
            ran.blocks += usize::from(tags.is_some());
            last = Some(tags.map(|tags| runner.block(&fence, &tags)));
        } else if let Some(tag) = fence.meant_tag() {
            let span = Span::new(file, fence.first_line(&text));
            let warning = Diagnostic::new(Code::IgnoredOption, span, "this block is passed over");
            runner.session.report(
                warning.help(format!("tag it `{tag}` to have it count")),
                runner.host,
            );
        }
        // After an error in the program, the blocks that build on it can only add noise.
        let is_fatal = |code: &Code| !matches!(code, Code::AssertionFailed | Code::TestFailed);
        if runner.session.outcome.is_cancelled
            || (mode != Mode::Check && runner.session.outcome.errors.iter().any(is_fatal))
        {
            return ran;
        }
    }
    runner.session.report_unused(file, runner.host);
    ran
}

impl Runner<'_> {
    fn fail(&mut self, fence: &Fence, message: String, help: &str) {
        self.session.report(
            Diagnostic::new(
                Code::TestFailed,
                Span::new(self.file, fence.first_line(self.text)),
                message,
            )
            .help(help),
            self.host,
        );
    }

    fn block(&mut self, fence: &Fence, tags: &Tags) -> String {
        let (shows, held) = (
            self.mode == Mode::Run && tags.expected.is_none(),
            tags.expected.map(|_| Vec::new()),
        );
        let mut capture = Capture {
            outer: self.host,
            shows,
            printed: String::new(),
            held,
        };
        let before = (tags.is_standalone || tags.expected.is_some())
            .then(|| (self.session.state.clone(), self.session.outcome.clone()));
        if tags.is_standalone {
            self.session.restart(&mut capture);
        }
        self.session.evaluate(
            &self.program,
            fence.range(),
            self.file,
            self.mode != Mode::Check,
            tags.is_standalone,
            &mut capture,
        );
        let Capture { printed, held, .. } = capture;
        if let Some((state, outcome)) = before {
            self.session.state = state;
            if held.is_some() {
                self.session.outcome.errors = outcome.errors;
            }
        }
        if let (Some(code), Some(held), false) =
            (tags.expected, held, self.session.outcome.is_cancelled)
        {
            self.expect(fence, code, held);
        }
        printed
    }

    fn expect(&mut self, fence: &Fence, code: Code, held: Vec<Diagnostic>) {
        let errors: Vec<&Diagnostic> = held
            .iter()
            .filter(|diagnostic| !diagnostic.code.is_remark())
            .collect();
        if held.iter().any(|diagnostic| diagnostic.code == code)
            && (!code.is_remark() || errors.is_empty())
        {
            return;
        }
        let happened = if errors.is_empty() {
            "it did not".into()
        } else {
            format!(
                "it failed with {}",
                errors
                    .iter()
                    .map(|error| format!("`{}`", error.code.name()))
                    .unique()
                    .join(", ")
            )
        };
        errors
            .into_iter()
            .for_each(|error| self.host.report(error.clone(), &self.session.sources));
        let verb = if code.is_remark() {
            "warn of"
        } else {
            "fail with"
        };
        self.fail(
            fence,
            format!("this block should {verb} `{}`, but {happened}", code.name()),
            "correct the block, or its tag",
        );
    }

    fn compare(&mut self, fence: Fence, printed: String) -> Option<(Fence, String)> {
        // Editors strip the spaces at the ends of lines, so those do not count.
        let plain = |text: &str| {
            text.trim_end()
                .lines()
                .map(|line| format!("{}\n", line.trim_end()))
                .join("")
        };
        let (wanted, found) = (plain(&fence.content(self.text)), plain(&printed));
        if crate::syntax::composed(&wanted) == crate::syntax::composed(&found) {
            return None;
        }
        if self.mode == Mode::Bless {
            return Some((fence, printed));
        }
        let diff = similar::TextDiff::from_lines(&wanted, &found)
            .unified_diff()
            .header("expected", "printed")
            .to_string();
        let error = Diagnostic::new(
            Code::TestFailed,
            Span::new(self.file, fence.first_line(self.text)),
            "the block above printed something else",
        );
        let error = error
            .here("expected output")
            .note(diff.trim_end())
            .help("if the new output is right, `desloc test --bless` writes it in");
        self.session.report(error, self.host);
        None
    }
}
