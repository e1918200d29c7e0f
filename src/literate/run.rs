//! Evaluating the blocks in order, and holding each to what it promises.

use super::capture::Capture;
use super::promises;
use super::rewrite::Change;
use crate::diagnostics::{Code, Diagnostic, FileId, Span};
use crate::eval::{Host, Session};
use crate::syntax::markdown::{Fence, Tags, fences, masked};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Check,
    Run,
    /// Compares what is printed with the `output` blocks.
    Test,
    /// Like `Test`, but gives the differences back.
    Bless,
}

#[derive(Default)]
pub struct Ran {
    /// The number of blocks that were evaluated.
    pub blocks: usize,
    /// The `output` blocks that differ, with what was printed.
    pub stale: Vec<Change>,
}

/// What stands before a block.
enum Previous {
    NoSource,
    SkippedSource,
    Source { printed: String },
}

struct Runner<'a> {
    session: &'a mut Session,
    host: &'a mut dyn Host,
    file: FileId,
    text: &'a str,
    /// The text with all but its `des` blocks blanked out.
    program: String,
    mode: Mode,
    ran: Ran,
}

pub fn run(session: &mut Session, file: FileId, mode: Mode, host: &mut dyn Host) -> Ran {
    let text = session.sources.get(file).text.clone();
    let fences = fences(&text);
    let mut runner = Runner {
        session,
        host,
        file,
        text: &text,
        program: masked(&text, fences.iter().filter(|fence| fence.is("des"))),
        mode,
        ran: Ran::default(),
    };

    let mut previous = Previous::NoSource;
    for fence in fences {
        previous = runner.block(fence, previous);
        if runner.has_to_stop() {
            return runner.ran;
        }
    }
    runner.session.report_unused(file, runner.host);
    runner.ran
}

impl Runner<'_> {
    /// After an error in the program, the blocks that build on it can only add noise.
    fn has_to_stop(&self) -> bool {
        let outcome = &self.session.outcome;
        let is_fatal = |code: &Code| !matches!(code, Code::AssertionFailed | Code::TestFailed);
        outcome.is_cancelled || (self.mode != Mode::Check && outcome.errors.iter().any(is_fatal))
    }

    fn span(&self, fence: &Fence) -> Span {
        Span::new(self.file, fence.first_line(self.text))
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.session.report(diagnostic, self.host);
    }

    fn fail(&mut self, fence: &Fence, message: &str, help: &str) {
        self.report(Diagnostic::new(Code::TestFailed, self.span(fence), message).help(help));
    }

    fn block(&mut self, fence: Fence, previous: Previous) -> Previous {
        if let Some(advice) = promises::swallowed_block(&fence, self.text, self.file) {
            self.report(advice);
        }

        if fence.is("des") {
            return self.source_block(&fence);
        }
        if fence.is("output") && matches!(self.mode, Mode::Test | Mode::Bless) {
            self.output_block(fence, previous);
        } else if let Some(tag) = fence.meant_tag() {
            let message = "this block is passed over";
            let warning = Diagnostic::new(Code::IgnoredOption, self.span(&fence), message);
            self.report(warning.help(format!("tag it `{tag}` to have it count")));
        }
        Previous::NoSource
    }

    fn source_block(&mut self, fence: &Fence) -> Previous {
        let tags = match fence.tags() {
            Ok(tags) => tags,
            Err(message) => {
                let help = "the tags are `ignore`, `standalone`, `error=CODE`, `warning=CODE` \
                            and `advice=CODE`";
                self.fail(fence, &message, help);
                return Previous::SkippedSource;
            }
        };
        if tags.is_ignored || (self.mode == Mode::Check && tags.expected.is_some()) {
            return Previous::SkippedSource;
        }

        self.ran.blocks += 1;
        let printed = self.evaluate(fence, &tags);
        Previous::Source { printed }
    }

    /// Returns what the block has printed, unless that was shown.
    fn evaluate(&mut self, fence: &Fence, tags: &Tags) -> String {
        let leaves_nothing = tags.is_standalone || tags.expected.is_some();
        let state_before = leaves_nothing.then(|| self.session.state.clone());
        let errors_before = self.session.outcome.errors.len();

        let mut capture = Capture {
            outer: self.host,
            shows: self.mode == Mode::Run && tags.expected.is_none(),
            printed: String::new(),
            held: tags.expected.map(|_| Vec::new()),
        };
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

        if let Some(mut state) = state_before {
            if !tags.is_standalone {
                state.adopt_uses(&self.session.state);
            }
            self.session.state = state;
        }
        if let Some(code) = tags.expected {
            self.session.outcome.errors.truncate(errors_before);
            self.expect(fence, code, held.unwrap_or_default());
        }
        printed
    }

    fn expect(&mut self, fence: &Fence, code: Code, found: Vec<Diagnostic>) {
        if self.session.outcome.is_cancelled {
            return;
        }
        let Some(failure) = promises::missing_code(code, &found, self.span(fence)) else {
            return;
        };
        for error in found.into_iter().filter(|one| !one.code.is_remark()) {
            self.host.report(error, &self.session.sources);
        }
        self.report(failure);
    }

    fn output_block(&mut self, fence: Fence, previous: Previous) {
        let printed = match previous {
            Previous::Source { printed } => printed,
            Previous::SkippedSource => return,
            Previous::NoSource => {
                let message = "this `output` block follows no `des` block";
                let help = "put it right after the block that prints it";
                return self.fail(&fence, message, help);
            }
        };

        let expected = fence.content(self.text);
        match promises::wrong_output(&expected, &printed, self.span(&fence)) {
            None => {}
            Some(_) if self.mode == Mode::Bless => self.ran.stale.push(Change {
                fence,
                content: printed,
            }),
            Some(error) => self.report(error),
        }
    }
}
